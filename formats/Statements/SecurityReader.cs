using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>Reads what a table's rows say about their securities and accounts.</summary>
/// <param name="isKnown">Whether a name is that of an instrument or a series.</param>
internal sealed class SecurityReader(Table table, StatementColumns columns, Func<string, bool> isKnown, List<string> notes)
{
    // A large book repeats a few names a million times, so each is kept once.
    private readonly Dictionary<(string Cells, SecurityKind? Kind, Currency? Currency), Security?> securities = [];
    private readonly Dictionary<string, string> accounts = [];
    private readonly Dictionary<string, SecurityKind?> kinds = [];

    private readonly int[] describing =
    [
        .. new[] { columns.Name, columns.Currency, columns.ListingCurrency, columns.Proxy, columns.LocalValue, columns.Maturity, columns.Coupon }
            .Concat(columns.Identifiers).Concat(columns.Types).Concat(columns.Venues).Where(column => column >= 0),
    ];

    private readonly BondTerms?[] terms = ReadTerms(table, columns, notes);

    // Two accounts may have one name.
    private readonly bool namesNeedNumbers = columns is { AccountName: >= 0, AccountNumber: >= 0 } && Enumerable.Range(0, table.Count)
        .Where(row => table.Text(row, columns.AccountName) is not null)
        .GroupBy(row => table.Text(row, columns.AccountName), row => table.Text(row, columns.AccountNumber))
        .Any(numbers => numbers.Distinct().Count() > 1);

    public bool HasAccounts => columns.Portfolio >= 0 || columns.AccountName >= 0 || columns.AccountNumber >= 0;

    public string? Account(int row)
    {
        var name = table.Text(row, columns.Portfolio) ?? table.Text(row, columns.AccountName);
        var number = table.Text(row, columns.AccountNumber);
        var account = namesNeedNumbers && name is not null ? $"{name} {number}".TrimEnd() : name ?? number;
        return account is null || accounts.TryAdd(account, account) ? account : accounts[account];
    }

    /// <summary>Null for a row that names none.</summary>
    public Security? Security(int row, Section section)
    {
        var cells = describing is [var only] ? table[row, only].ToString() : string.Join('\n', describing.Select(column => table[row, column].ToString()));
        if (!securities.TryGetValue((cells, section.Kind, section.Currency), out var security))
            securities[(cells, section.Kind, section.Currency)] = security = Read(row, section);
        return security;
    }

    // A fault in these columns leaves the bonds without terms, and so out of the figures.
    private static BondTerms?[] ReadTerms(Table table, StatementColumns columns, List<string> notes)
    {
        if (columns.Maturity < 0)
            return [];
        var faults = new ProblemList();
        var coupons = new NumberColumns(table, columns.Coupon, columns.Price).Read(columns.Coupon, faults, cell => !NumberText.IsNumber(cell));
        var maturities = DateColumn.Read(table, columns.Maturity, faults, isHistory: false, cell => !DateText.IsDate(cell));
        var issues = DateColumn.Read(table, columns.Issue, faults, isHistory: false, cell => !DateText.IsDate(cell));
        notes.AddRange(faults.All.Take(1).Select(fault => $"{fault} Until then, the file's bonds have no terms."));
        return [.. maturities.Select((maturity, row) => faults.Count == 0 && maturity is { } date ? new BondTerms(coupons[row], date, issues[row]) : null)];
    }

    private Security? Read(int row, Section section)
    {
        var name = Word(row, columns.Name)?.Replace("&amp;", "&", StringComparison.Ordinal);
        string[] identifiers = [.. columns.Identifiers.Select(column => Word(row, column)).OfType<string>().Distinct()];
        if (identifiers.Length == 0 && name is null)
            return null;

        var isFaceValue = columns.Quantity >= 0 && StatementHeadings.FaceValue.Matches(table.Headings[columns.Quantity]);
        var hasBondTerms = NumberText.IsNumber(table[row, columns.Coupon]) && DateText.IsDate(table[row, columns.Maturity]);
        var kind = columns.Types.Select(column => KindOf(table.Text(row, column))).FirstOrDefault(named => named is not null);
        return new(identifiers.Length > 0 ? identifiers : [name!])
        {
            Name = name,
            StatedKind = kind ?? section.Kind ?? (isFaceValue || hasBondTerms ? SecurityKind.Bond : null),
            IsInFaceValue = isFaceValue,
            IsOfBroadClass = columns.Types.Any(column => table[row, column].StartsWith("fixed", StringComparison.OrdinalIgnoreCase)),
            Currency = ListingCurrency(row) ?? section.Currency,
            Venue = string.Join(' ', columns.Venues.Select(column => Word(row, column)).OfType<string>()),
            Proxy = Word(row, columns.Proxy),
            Terms = hasBondTerms ? terms[row] : null,
            Tags = columns.Tags.Where(column => Word(row, column) is not null).ToDictionary(column => table.Headings[column], column => Word(row, column)!),
        };
    }

    // NULL and NA are tickers too. Fidelity marks its core fund with stars.
    private string? Word(int row, int column) => table[row, column] switch
    {
        "NULL" when isKnown("NULL") => "NULL",
        "-" or "--" or "---" or "–" or "—" or "Unassigned" => null,
        [_, .., '*', '*'] starred => starred.TrimEnd('*').ToString(),
        _ => table.Text(row, column),
    };

    private SecurityKind? KindOf(string? type)
    {
        if (type is not null && !kinds.ContainsKey(type))
            kinds[type] = SecurityKinds.Named(type);
        return type is null ? null : kinds[type];
    }

    private Currency? ListingCurrency(int row)
    {
        var column = Word(row, columns.ListingCurrency) is null ? columns.Currency : columns.ListingCurrency;
        if (Word(row, column) is { } code)
            return CurrencyCodes.Of(code) ?? Currency.Parse(code, table.Place(row, column));
        var local = columns.ValueKind.Unit == ValueHeading.Local ? columns.Value : columns.LocalValue;
        return CurrencyCodes.Of(NumberText.Unit(table[row, local])) ?? CurrencyCodes.Of(NumberText.Unit(table[row, columns.Price]));
    }
}
