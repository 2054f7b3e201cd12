namespace RiskGrid.Formats.Statements;

/// <summary>What a column of a statement can be named as under <c>columns</c> in book.json.</summary>
internal enum ColumnRole
{
    Portfolio,
    Instrument,
    Name,
    Quantity,
    Value,
    Price,
    Currency,
    Side,
    Type,
    Date,
    Proxy,
    Ignore,
}

/// <summary>The headings that a user has given a meaning.</summary>
internal sealed class ColumnMap
{
    private readonly List<(ColumnRole Role, string Heading, Place Place)> entries = [];

    public IReadOnlyList<(ColumnRole Role, string Heading, Place Place)> Entries => entries;

    public void Add(ColumnRole role, string heading, Place place) => entries.Add((role, heading.Trim(), place));

    public ColumnRole? RoleOf(string heading) =>
        entries.FindIndex(entry => entry.Heading.Equals(heading, StringComparison.OrdinalIgnoreCase)) is >= 0 and var found ? entries[found].Role : null;

    /// <summary>Whether a row of a grid could be the headings of some holdings.</summary>
    public bool IsHeader(string[] cells)
    {
        bool Has(ColumnRole role, Func<string, bool> fits) => Array.Exists(cells, cell => RoleOf(cell) is { } mapped ? mapped == role : fits(cell));
        var hasSecurity = Has(ColumnRole.Instrument, StatementHeadings.Identifier.Matches) || Has(ColumnRole.Name, StatementHeadings.Name.Matches);
        var hasAmount = Array.Exists(cells, StatementHeadings.Amount.Matches) && Has(ColumnRole.Price, StatementHeadings.Price.Matches);
        return hasSecurity && (hasAmount || Has(ColumnRole.Quantity, StatementHeadings.Quantity.Matches) || Has(ColumnRole.Value, ValueHeading.Matches));
    }
}
