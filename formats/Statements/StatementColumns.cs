using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>
/// Finds what each column of a statement's table holds: by book.json, else by its heading, else by its cells. A column that it lacks is −1.
/// </summary>
internal sealed class StatementColumns
{
    private readonly Table table;
    private readonly ColumnMap map;
    private readonly Dictionary<int, string> uses = [];

    public StatementColumns(Table table, ColumnMap map, Func<string, bool> isKnown)
    {
        this.table = table;
        this.map = map;
        foreach (var column in Unused().ToList())
        {
            if (map.RoleOf(table.Headings[column]) is { } role)
                uses[column] = role == ColumnRole.Ignore ? "ignored, as book.json says" : Keyword.Of(role);
        }

        Portfolio = Find(ColumnRole.Portfolio, Headings.Portfolio);
        AccountName = Portfolio < 0 ? Find("portfolio", StatementHeadings.AccountName) : -1;
        AccountNumber = Portfolio < 0 ? Find("portfolio", StatementHeadings.AccountNumber) : -1;
        Identifiers = FindIdentifiers();
        Name = Find(ColumnRole.Name, StatementHeadings.Name);
        Price = Find(ColumnRole.Price, StatementHeadings.Price, mustBeAlone: false);
        Quantity = Find(ColumnRole.Quantity, StatementHeadings.Quantity);
        if (Quantity < 0 && Price >= 0)
            Quantity = Find("quantity", StatementHeadings.Amount);
        ShortQuantity = Quantity < 0 ? -1 : Find("quantity held short", StatementHeadings.ShortQuantity);
        IsShort = Find("says which rows are short", StatementHeadings.IsShort);
        ListingCurrency = Mapped(ColumnRole.Currency) is >= 0 and var listing ? listing : Find("currency", StatementHeadings.ListingCurrency);
        Currency = Find(ListingCurrency < 0 ? "currency" : "currency of the values", StatementHeadings.Currency);
        BaseCurrency = Find("base currency", StatementHeadings.BaseCurrency);
        FindValues();
        Side = Find(ColumnRole.Side, StatementHeadings.Side);
        Date = Find(ColumnRole.Date, StatementHeadings.Date);
        Proxy = IfNamesSeries(Find(ColumnRole.Proxy, StatementHeadings.Proxy), isKnown);
        Weight = Find("weight", StatementHeadings.Weight);
        Notional = Find("notional", StatementHeadings.Notional);
        RateToBase = Find("exchange rate", StatementHeadings.RateToBase);
        FxRate = Find("exchange rate", StatementHeadings.FxRate);
        Level = Find("tells tax lots from their sum", StatementHeadings.Level);
        LotDate = Find("tells tax lots from their sum", StatementHeadings.LotDate);
        Coupon = Find("coupon", StatementHeadings.Coupon);
        Maturity = Coupon < 0 ? -1 : Find("maturity", StatementHeadings.Maturity);
        Issue = Maturity < 0 ? -1 : Find("issue", StatementHeadings.Issue);
        Venues = [.. Enumerable.Range(0, table.Headings.Length).Where(column => StatementHeadings.Venue.Matches(table.Headings[column]))];
        Tags = [.. Unused().Where(column => StatementHeadings.Tag.Matches(table.Headings[column])).DistinctBy(column => table.Headings[column])];
        foreach (var column in Tags)
            uses[column] = "a tag to group by";
        TypesAndSides = [.. Unused().Where(column => StatementHeadings.Type.Matches(table.Headings[column]) && HasShorts(column))];
        Types = Mapped(ColumnRole.Type) is >= 0 and var type ? [type] : FindTypes();
        foreach (var column in TypesAndSides)
            uses[column] = "type and side";
        foreach (var column in Unused().ToList())
            JudgeByCells(column);
    }

    public int Portfolio { get; }

    public int AccountName { get; }

    public int AccountNumber { get; }

    /// <summary>Best first.</summary>
    public int[] Identifiers { get; }

    public int Name { get; }

    public int Quantity { get; }

    public int ShortQuantity { get; }

    /// <summary>Of yes and no.</summary>
    public int IsShort { get; }

    /// <summary>Of types that may also give a side, as in <c>Equity Short</c>.</summary>
    public int[] TypesAndSides { get; }

    public int Price { get; }

    public int Value { get; private set; } = -1;

    /// <summary>What the heading of <see cref="Value"/> says about it.</summary>
    public ValueHeading ValueKind { get; private set; } = new(0, "");

    /// <summary>Values in the listing's currency, beside others in the base currency.</summary>
    public int LocalValue { get; private set; } = -1;

    /// <summary>That of the listing, unless there is a <see cref="ListingCurrency"/> too. Then it is that of the values.</summary>
    public int Currency { get; private set; }

    public int ListingCurrency { get; }

    public int BaseCurrency { get; }

    public int Side { get; private set; }

    /// <summary>Best first.</summary>
    public List<int> Types { get; }

    public int Date { get; }

    public int Proxy { get; }

    public int Weight { get; }

    public int Notional { get; }

    public int RateToBase { get; }

    /// <summary>Units of the listing's currency for one of the base currency, or the other way round.</summary>
    public int FxRate { get; }

    public int Level { get; }

    public int LotDate { get; }

    public int Coupon { get; }

    public int Maturity { get; }

    public int Issue { get; }

    public int[] Venues { get; }

    public int[] Tags { get; }

    /// <summary>What was assumed about columns, or passed over although it might matter.</summary>
    public List<string> Notes { get; } = [];

    public IEnumerable<int> Used => uses.Keys.Where(column => map.RoleOf(table.Headings.ElementAtOrDefault(column) ?? "") != ColumnRole.Ignore).Order();

    public IEnumerable<ColumnCheck> Checks => Enumerable.Range(0, table.Headings.Length)
        .Where(column => table.Headings[column].Length > 0 || uses.ContainsKey(column))
        .Select(column => new ColumnCheck(table.Grid.Path, table.HeaderPlace(column).Column!, uses.GetValueOrDefault(column, ColumnCheck.Ignored)));

    private IEnumerable<int> Unused() => Enumerable.Range(0, table.Headings.Length).Where(column => !uses.ContainsKey(column));

    private IEnumerable<string> Cells(int column) =>
        Enumerable.Range(0, table.Count).Where(row => !NumberText.IsMissing(table[row, column])).Select(row => table[row, column].ToString());

    private bool HoldsOnly(int column, Func<string, bool> fits) => Cells(column).Any() && Cells(column).Distinct().All(fits);

    private bool HasShorts(int column) => Cells(column).Distinct().Any(cell => Sides.Among(cell) < 0);

    private int IfNamesSeries(int column, Func<string, bool> isKnown)
    {
        if (column < 0 || !Cells(column).Any() || Cells(column).Distinct().Any(isKnown))
            return column;
        Notes.Add($"{table.HeaderPlace(column)}: it names no series of the market, so it is ignored.");
        uses.Remove(column);
        return -1;
    }

    private int Mapped(ColumnRole role) => Array.FindIndex(table.Headings, heading => map.RoleOf(heading) == role);

    private int Find(ColumnRole role, Heading heading, bool mustBeAlone = true) =>
        Mapped(role) is >= 0 and var mapped ? mapped : Find(Keyword.Of(role), heading, mustBeAlone);

    private int Find(string use, Heading heading, bool mustBeAlone = false)
    {
        var fitting = Unused().Where(column => heading.Matches(table.Headings[column]))
            .Where(column => heading != StatementHeadings.Quantity || !HoldsOnly(column, cell => Sides.Sign(cell) is not null))
            .Where(column => heading != StatementHeadings.Price || !table.Headings[column].Contains('%'));
        if (fitting.GroupBy(column => heading.Rank(table.Headings[column])).MinBy(same => same.Key)?.ToList() is not [var best, .. var twins])
            return -1;
        if (mustBeAlone && twins.Count > 0)
            throw table.RepeatedHeading(twins[0]);
        uses[best] = use;
        return best;
    }

    private int[] FindIdentifiers()
    {
        List<int> found = [];
        var next = Find(ColumnRole.Instrument, StatementHeadings.Identifier);
        while (next >= 0)
        {
            found.Add(next);
            next = Find("another identifier", StatementHeadings.Identifier);
        }

        return [.. found];
    }

    private void FindValues()
    {
        var all = Unused().Where(column => ValueHeading.Matches(table.Headings[column]))
            .Select(column => new { Column = column, Kind = ValueHeading.Of(table.Headings[column])!.Value })
            .OrderBy(value => value.Kind.Unit == ValueHeading.Local)
            .ThenBy(value => value.Kind is not { Rank: 0, Unit: "" } && value.Kind.Unit.Length == 0)
            .ThenBy(value => value.Kind.Rank)
            .ToList();
        if (Mapped(ColumnRole.Value) is >= 0 and var mapped)
            all.Insert(0, new { Column = mapped, Kind = new ValueHeading(1, ValueHeading.UnitOf(table.Headings[mapped])) });
        if (all is [var first, var second, ..] && first.Kind == second.Kind && map.RoleOf(table.Headings[first.Column]) is null && Quantity < 0)
            throw table.RepeatedHeading(second.Column);
        if (all.Count == 0)
            return;

        ValueKind = all[0].Kind;
        Value = Amounts(all[0].Column, "value");
        if (all.Skip(1).Where(value => value.Kind.Unit == ValueHeading.Local).ToList() is [var local, ..])
            LocalValue = Amounts(local.Column, "value in the listing's currency");
    }

    // Some brokers put one heading over two columns: a currency, and then its amount.
    private int Amounts(int column, string use)
    {
        if (table.Headings.ElementAtOrDefault(column + 1) is null or "" && HoldsOnly(column, cell => CurrencyCodes.Of(cell) is not null))
        {
            Currency = Currency < 0 ? column : Currency;
            uses[column] = "currency";
            column++;
        }

        uses[column] = use;
        return column;
    }

    private List<int> FindTypes()
    {
        var named = Unused().Where(column => StatementHeadings.Type.Matches(table.Headings[column]))
            .Where(column => Cells(column).Distinct().Any(cell => SecurityKinds.Named(cell) is not null))
            .OrderBy(column => StatementHeadings.Type.Rank(table.Headings[column]) is var rank and > 0 ? rank : int.MaxValue)
            .ToList();
        foreach (var column in named)
            uses[column] = "type";
        return named;
    }

    // A column of sides, currencies or types changes the figures under any heading.
    private void JudgeByCells(int column)
    {
        var heading = table.Headings[column];
        var place = table.HeaderPlace(column);
        var optOut = $"If it means something else, write \"columns\": {{ \"ignore\": \"{heading}\" }} in book.json.";
        if (heading.Length == 0)
            return;

        if (HoldsOnly(column, cell => Sides.Sign(cell) is not null))
        {
            var isUsual = StatementHeadings.UsualSide.Matches(heading);
            var isPlain = isUsual || (Cells(column).Any(cell => Sides.Among(cell) is not null) && !Sides.MeansOtherwise(heading));
            var hasShorts = Cells(column).Any(cell => Sides.Sign(cell) < 0);
            if (Side < 0 && isPlain)
                Side = Take(column, "side", hasShorts && !isUsual ? $"{place}: it holds only sides, so it says which rows are short. {optOut}" : null);
            else if (hasShorts)
                Notes.Add($"{place}: it looks like sides, and is ignored. If it says which rows are short, {ToUse(ColumnRole.Side, heading)}");
        }
        else if (Side < 0 && !Sides.MeansOtherwise(heading) && HoldsOnly(column, cell => cell.Count(' ') < 3) && HasShorts(column))
        {
            Notes.Add($"{place}: some of its cells say short, and it is ignored. If such rows are short, give their quantities a minus sign.");
        }
        else if (HoldsOnly(column, cell => CurrencyCodes.Of(cell) is not null))
        {
            var used = ListingCurrency < 0 ? Currency : ListingCurrency;
            if (used < 0)
                Currency = Take(column, "currency", $"{place}: it holds only currencies, so it is taken for that of each row's prices. {optOut}");
            else if (!Cells(column).SequenceEqual(Cells(used)))
                Notes.Add($"{place}: it holds only currencies, and is ignored. If they are those of the rows' prices, {ToUse(ColumnRole.Currency, heading)}");
        }
        else if (Types.Count == 0 && !StatementHeadings.NoType.Matches(heading)
            && HoldsOnly(column, cell => cell.Count(' ') < 4 && SecurityKinds.Named(cell) is not null))
        {
            var matters = Cells(column).Distinct().Any(cell => SecurityKinds.Named(cell) != SecurityKind.Equity);
            Types.Add(Take(column, "type", matters ? $"{place}: it holds only types of instrument, so it says what each row is. {optOut}" : null));
        }
    }

    private static string ToUse(ColumnRole role, string heading) => $"write \"columns\": {{ \"{Keyword.Of(role)}\": \"{heading}\" }} in book.json.";

    private int Take(int column, string use, string? note)
    {
        uses[column] = $"{use}, going by its cells";
        if (note is not null)
            Notes.Add(note);
        return column;
    }
}
