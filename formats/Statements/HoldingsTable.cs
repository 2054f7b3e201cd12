using RiskGrid.Formats.Books;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>What the reading of a statement is told.</summary>
/// <param name="IsKnown">Whether a name is that of an instrument or a series.</param>
internal sealed record StatementOptions(ReadSettings Settings, ColumnMap Columns, Func<string, bool> IsKnown, bool SizesByValue = false);

/// <summary>One table of holdings, read row by row.</summary>
internal sealed class HoldingsTable
{
    /// <summary>Of rows that name no account.</summary>
    public const string OnlyPortfolio = "Portfolio";

    private readonly StatementOptions options;
    private readonly BookReading reading;
    private readonly StatementBody body;
    private readonly Table table;
    private readonly StatementColumns columns;
    private readonly StatementAmounts amounts;
    private readonly SecurityReader securities;
    private readonly List<LotMark> marks = [];
    private readonly List<int> atPar = [];
    private readonly StatementTable found;
    private int? firstShortWithoutSign;

    /// <param name="account">The one that its title or its worksheet names.</param>
    public HoldingsTable(StatementTable found, string? account, StatementOptions options, BookReading reading)
    {
        this.found = found;
        this.options = options;
        this.reading = reading;
        body = StatementBody.Of(found, account, options.IsKnown, reading.Ledger);
        table = new(found.Grid, found.Header, HeadingsOf(found), [.. body.Rows], options.Settings);
        columns = new(table, options.Columns, options.IsKnown);
        RefuseWhatWouldBeMisread();
        amounts = new(found, table, columns, options.SizesByValue, reading.Problems);
        securities = new(table, columns, options.IsKnown, reading.Notes);
        for (var row = 0; row < table.Count; row++)
        {
            var current = row;
            reading.Problems.Try(() => Read(current));
        }

        RemoveUnlabelledTotals();
        Rows = TaxLots.Without(Rows, marks, isExport: amounts.ValueIsShown || columns.Price >= 0, reading);
        Date = DateInColumn() ?? StatementTitle.Date(found.Grid, found.Titles, options.Settings, reading.Notes);
        Report();
    }

    public List<StatementRow> Rows { get; } = [];

    public List<StatedTotal> Totals { get; } = [];

    public DateOnly? Date { get; }

    /// <summary>Whether it has the column <c>portfolio</c>, by that name or a usual one.</summary>
    public bool NamesPortfolios => columns.Portfolio >= 0;

    /// <summary>The currency that it reports in, if its headings or cells show one.</summary>
    public Currency? BaseCurrency()
    {
        var all = Enumerable.Range(0, table.Count);
        Currency? Only(IEnumerable<string?> codes) => codes.Distinct().Select(CurrencyCodes.Of).OfType<Currency>().ToList() is [var one] ? one.Major : null;
        var hasCurrencies = Rows.Exists(row => row.Security.Currency is not null);
        return Only(all.Select(row => table.Text(row, columns.BaseCurrency)))
            ?? StatementTitle.BaseCurrency(found)
            ?? CurrencyCodes.Of(columns.ValueKind.Unit)
            ?? (columns.ListingCurrency >= 0 ? Only(all.Select(row => table.Text(row, columns.Currency))) : null)
            ?? Only(atPar.Select(row => table.Text(row, Math.Max(columns.Currency, columns.ListingCurrency))))
            ?? (amounts.ValueIsShown && !hasCurrencies ? Only(Rows.Select(row => row.Stated.Unit)) : null);
    }

    // One heading may stand over the last two columns.
    private static string[] HeadingsOf(StatementTable found) =>
        ValueHeading.Of(found.Headings[^1])?.Unit == ValueHeading.Local ? [.. found.Headings, ""] : found.Headings;

    private void RefuseWhatWouldBeMisread()
    {
        table.RefuseStrayCells(columns.Used);
        table.RefuseFaultyCells(columns.Used);
        if (columns is { Portfolio: < 0, AccountName: < 0, AccountNumber: < 0 })
            table.RefuseMistyped(reading.Problems, Headings.Portfolio);
        if (columns.Quantity < 0)
            table.RefuseMistyped(reading.Problems, Headings.Quantity);
    }

    private void Read(int row)
    {
        if (TotalLabel(row) is { } label)
        {
            Totals.Add(new(table.Place(row), label, amounts.Value(row), Rows.Count));
            reading.Ledger.Add(table.Grid, body.Rows[row], RowUse.Total);
            return;
        }

        var named = securities.Security(row, body.Sections[row]);
        var isUnnamedLot = Rows.Count > 0 && amounts.HasQuantity(row) && (named is null || DateText.LooksLikeDate(named.Id));
        var security = isUnnamedLot ? Rows[^1].Security : named;
        var account = securities.Account(row) ?? body.Sections[row].Account ?? (isUnnamedLot ? Rows[^1].Portfolio : null);
        if (account is null && securities.HasAccounts)
        {
            var column = Math.Max(columns.Portfolio, Math.Max(columns.AccountName, columns.AccountNumber));
            throw Fault(row, column, "the row has no portfolio. Write it on every row.");
        }

        if (security is null)
            throw Fault(row, columns.Identifiers.FirstOrDefault(columns.Name), "the row has no instrument. Write it on every row.");

        Rows.Add(Holding(row, account ?? OnlyPortfolio, security));
        marks.Add(isUnnamedLot ? LotMark.Unnamed : Mark(row));
        if (amounts.IsAtPar(row))
            atPar.Add(row);
    }

    private void RemoveUnlabelledTotals()
    {
        foreach (var place in StatedTotals.Unlabelled(Rows, options.IsKnown).AsEnumerable().Reverse())
        {
            reading.Ledger.Add(Rows[place], RowUse.Total, "it has no quantity, and the value of other rows");
            Rows.RemoveAt(place);
            marks.RemoveAt(place);
        }
    }

    private StatementRow Holding(int row, string account, Security security)
    {
        var quantity = amounts.Quantity(row);
        var stated = amounts.Figures(row, security);

        // A row of cash may lack its description, so that its amount stands there and the other cells are one too far left.
        if (SecurityKinds.IsNamedAsCash(security.Id) && security.Name is { } name && NumberText.Parse(name, DecimalMark.Point) is { } amount)
            return new(account, security, table.Grid.Path, table.Line(row), null, "", new(amount));

        CheckAmounts(row, security);
        if (quantity is null)
            stated = stated with { Value = stated.Value ?? 0 };
        var isShort = IsShort(row, security, quantity, stated.Value);
        if (isShort && stated.Value is { } value)
            stated = stated with { Value = -Math.Abs(value) };
        return new(account, security, table.Grid.Path, table.Line(row), isShort && quantity > 0 ? -quantity : quantity, amounts.QuantityUnit(row), stated);
    }

    private void CheckAmounts(int row, Security security)
    {
        var last = Math.Max(columns.Quantity, columns.Value);
        var sizing = amounts.HasQuantity(row) ? columns.Quantity : columns.Value;
        var isShownAsEmpty = table.Headings.Length > 3 && table[row, columns.Quantity] is "-" or "--" && table[row, columns.Value] is "" or "-" or "--";
        if (amounts.HasQuantity(row) && amounts.HasValue(row) && !amounts.ValueIsShown)
            throw Fault(row, last, $"\"{security.Id}\" has both a quantity and a value. Keep one.");
        if (!amounts.HasQuantity(row) && !amounts.HasValue(row) && !isShownAsEmpty)
            throw Fault(row, last, $"\"{security.Id}\" has no quantity or value. Write one, or remove the row.");
        if (NumberText.Unit(table[row, sizing]) == "%")
            throw Fault(row, sizing, $"\"{table[row, sizing]}\" is a weight. Write a quantity, or a value in base currency.");
    }

    // A statement may give the sign with the side, the quantity, the value, the weight, the type or the section alone.
    // A derivative's value has a sign of its own.
    private bool IsShort(int row, Security security, double? quantity, double? value)
    {
        var side = table.Text(row, columns.Side);
        if (Sides.Sign(side) is not { } sign || (side is not null && sign > 0 && (quantity ?? value) < 0))
        {
            var amount = table[row, quantity is null ? columns.Value : columns.Quantity];
            throw Fault(row, columns.Side, $"\"{side}\" doesn't fit an amount of {amount}. Write long or short, or give the sign with the amount alone.");
        }

        if (sign < 0 || quantity < 0 || Sides.IsYes(table.Text(row, columns.IsShort)))
            return true;
        if (side is not null || security.StatedKind > SecurityKind.Option || SecurityKinds.IsNamedAsCash(security.Id) || value < 0 && quantity is null)
            return false;
        var isImplied = (value < 0 && !(amounts.Price(row) < 0)) || amounts.Weight(row) < 0 || body.Sections[row].IsShort
            || Array.Exists(columns.TypesAndSides, column => Sides.Among(table[row, column]) < 0);
        firstShortWithoutSign ??= isImplied ? row : null;
        return isImplied;
    }

    private LotMark Mark(int row)
    {
        if (table[row, columns.Level].Contains("lot", StringComparison.OrdinalIgnoreCase))
            return LotMark.Lot;
        if (columns.Level >= 0 || table.Text(row, columns.LotDate) is not { } acquired || NumberText.IsMissing(acquired))
            return LotMark.None;
        return DateText.IsDate(acquired) ? LotMark.Dated : LotMark.Sum;
    }

    // A company can be called Total, and SUM is a ticker. Their rows have a price, or a quantity of their own.
    private string? TotalLabel(int row)
    {
        var identifier = columns.Identifiers.Select(column => table.Text(row, column)).FirstOrDefault(text => !NumberText.IsMissing(text));
        if (!amounts.HasQuantity(row) && !amounts.HasValue(row) && StatedTotals.IsLabel(table[row, 0].ToString()) && !options.IsKnown(identifier ?? ""))
            return table[row, 0].ToString();
        var label = identifier ?? table.Cells(row).Take(4).FirstOrDefault(cell => StatedTotals.IsLabel(cell));
        var namesNothing = identifier is null && table.Text(row, columns.Name) is null;
        if (label is null || !StatedTotals.IsLabel(label) || (amounts.Price(row) is not null && !namesNothing && !IsSumOfRowsAbove(row)))
            return null;
        if (identifier is not null && options.IsKnown(identifier) && (amounts.HasQuantity(row) || columns.Quantity < 0 || !amounts.ValueIsShown))
            return null;

        var hasOwnAmount = amounts.HasQuantity(row) || columns.Quantity < 0;
        var couldBeHolding = hasOwnAmount && (identifier is not null || table[row, columns.Name].SequenceEqual(label));
        return !couldBeHolding || IsSumOfRowsAbove(row) || (securities.HasAccounts && securities.Account(row) is null) ? label : null;
    }

    private bool IsSumOfRowsAbove(int row)
    {
        var own = amounts.Quantity(row) ?? amounts.Value(row) ?? 0;
        return Totals.Select(total => total.RowsAbove).Append(0)
            .Select(first => Rows.Skip(first).Sum(above => (columns.Quantity < 0 ? above.Stated.Value : above.Quantity) ?? 0))
            .Any(sum => Math.Abs(sum - own) < 0.01 + (1e-6 * Math.Abs(own)));
    }

    // Two days' snapshots would add up to twice the holding.
    private DateOnly? DateInColumn()
    {
        string? DateOn(int row) => table.Text(row, columns.Date);
        var dated = Enumerable.Range(0, columns.Date < 0 ? 0 : table.Count).Where(row => DateOn(row) is { } text && !StatedTotals.IsLabel(text));
        var firstOfEach = dated.DistinctBy(DateOn).ToList();
        if (firstOfEach.Count == 0)
            return null;
        var usual = firstOfEach.MaxBy(first => firstOfEach.Count > 5 ? 0 : dated.Count(row => DateOn(row) == DateOn(first)));
        if (firstOfEach.Count > 1 && !AreDatesOfPrices([.. dated.Where(row => DateOn(row) != DateOn(usual))]))
        {
            reading.Problems.Add(
                table.Place(firstOfEach[1], columns.Date),
                "the rows are for more than one date, and would be added up. Keep one date's rows. If they are lots, head the column \"trade date\".");
        }

        return StatementTitle.Date(DateOn(usual)!, table.Grid, table.Place(usual, columns.Date), options.Settings, reading.Notes);
    }

    // In an export, a few rows may bear the date of an older price. Nothing is then held twice.
    private bool AreDatesOfPrices(List<int> others) =>
        amounts.ValueIsShown && 2 * others.Count <= Rows.Count && Rows.DistinctBy(row => (row.Portfolio, row.Security.Id)).Count() == Rows.Count;

    private void Report()
    {
        reading.Notes.AddRange(columns.Notes.Concat(table.Assumptions()));
        if (firstShortWithoutSign is { } row)
            reading.Notes.Add($"{table.Place(row)}: the quantity is positive, but its value, weight, type or section says short. Such rows are read as short.");
        if (StatementTitle.Cash(found) is { } cash && !Rows.Exists(held => SecurityKinds.IsNamedAsCash(held.Security.Id)))
            reading.Notes.Add($"{cash}: the cash above the table is in no figure. To count it, add a row for it.");
        foreach (var column in Enumerable.Range(0, table.Headings.Length).Except(columns.Used).Where(column => table.FaultyRows(column).Any()))
        {
            var first = table.FaultyRows(column).First();
            reading.Notes.Add($"{table.Place(first, column)}: the cell holds {CellFaults.Of(table[first, column])}. The column is not used.");
        }

        reading.Ledger.Columns.AddRange(columns.Checks.Except(reading.Ledger.Columns).ToList());
        reading.Files.Add(new(table.Grid.Path, [.. table.Description, .. Date is { } date ? [$"as of {date:O}"] : Array.Empty<string>()]));
    }

    private InputException Fault(int row, int column, string message) => new(table.Place(row, column), message);
}
