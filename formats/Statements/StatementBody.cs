using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>The account and the section that a row stands under.</summary>
internal sealed record Section(string? Account, SecurityKind? Kind)
{
    /// <summary>Whether its heading says that its rows are short.</summary>
    public bool IsShort { get; init; }

    /// <summary>The currency that heads it.</summary>
    public Currency? Currency { get; init; }
}

/// <summary>A table's rows of holdings and totals, without the headings of sections and the remarks between them.</summary>
/// <param name="Rows">Rows of the grid.</param>
/// <param name="Sections">One for each row.</param>
internal sealed partial record StatementBody(List<int> Rows, List<Section> Sections)
{
    /// <param name="account">The one that the table's title names.</param>
    /// <param name="isKnown">Whether a name is that of an instrument or a series.</param>
    public static StatementBody Of(StatementTable table, string? account, Func<string, bool> isKnown, RowLedger ledger)
    {
        var grid = table.Grid;
        var end = table.End;
        while (end > table.Header + 1 && RecordTable.IsRemark(grid, end - 1, namesStandAlone: false))
            end--;

        var body = new StatementBody([], []);
        var title = table.Titles is [.., var last] && grid.Filled(last) == 1 ? grid[last, 0].ToString() : "";
        var section = new Section(account, KindOf(title)) { IsShort = SideOf(title) < 0 };
        for (var row = table.Header + 1; row < table.End; row++)
        {
            if (row >= end || !RecordTable.IsData(grid, row, table.Headings))
            {
                ledger.Add(grid, row, RowUse.Remark);
            }
            else if (SectionFrom(table, row, section, isKnown) is { } next)
            {
                ledger.Add(grid, row, RowUse.Heading);
                section = next;
            }
            else
            {
                body.Rows.Add(row);
                body.Sections.Add(section);
                if (section.IsShort && StatedTotals.IsLabel(grid[row, 0].ToString()) && Sides.Among(grid[row, 0]) < 0)
                    section = section with { IsShort = false };
            }
        }

        return body;
    }

    /// <summary>The kind that a line is the plain heading for. "Global Bond Portfolio" and "Cash account" name something else.</summary>
    public static SecurityKind? KindOf(string heading) => KindHeading().IsMatch(heading) ? SecurityKinds.Named(heading) : null;

    /// <summary>The side that a line is the plain heading for, or null. "Long Short Fund" and "Short Harbour Capital" name something else.</summary>
    public static int? SideOf(string heading) => SideHeading().IsMatch(heading) ? Sides.Among(heading) : null;

    // Null for a row that is no heading. A lone ticker is a holding that lacks its amount, and must be refused.
    private static Section? SectionFrom(StatementTable table, int row, Section current, Func<string, bool> isKnown)
    {
        var grid = table.Grid;
        if (grid.Width(row) > 2 || (grid.Filled(row) == 2 && (grid[row, 0] is not [.., ':'] && grid[row, 0] is not "Account" || grid.Width(table.Header) < 3)))
            return null;
        if (StatementTitle.Account(grid, row) is { } named)
            return new(named, null);
        var text = grid.Row(row)[^1];
        if (grid.Filled(row) > 1 || isKnown(text) || CellFaults.Of(text) is not null)
            return null;

        var headsPortfolio = Headings.Portfolio.Matches(table.Headings[0]) && grid.Width(row) == 1 && row + 1 < table.End && grid[row + 1, 0].IsEmpty;
        if (headsPortfolio || IsAccountInSummary(table, text))
            return new(text, null);
        if (SideOf(text) is { } side)
            return current with { IsShort = side < 0, Kind = SecurityKinds.Named(text) ?? current.Kind };
        if (KindOf(text) is { } kind)
            return current with { Kind = kind, IsShort = current.IsShort && kind is not (SecurityKind.Cash or SecurityKind.MoneyFund) };
        if (table.Headings.Length > 2 && CurrencyCodes.Of(text) is { } currency)
            return current with { Currency = currency };
        var isWords = text.Count(' ') >= 2 || (table.Headings.Length > 3 && (text.Contains(' ') || text.Any(char.IsLower)));
        return isWords ? current with { Kind = null } : null;
    }

    private static bool IsAccountInSummary(StatementTable table, string text) =>
        text.Any(char.IsAsciiDigit) && table.Titles.Any(title => table.Grid.Filled(title) > 2 && table.Grid.Row(title).Contains(text));

    [GeneratedRegex(
        @"^((common|preferred|mutual|money|market|core|corporate|government|municipal|us|u\.s\.|foreign|exchange|traded|closed|end|fixed|income|interest|and|&"
        + @"|stocks?|equit(y|ies)|shares|bonds?|bills|notes|treasur(y|ies)|options?|futures?|forwards?|swaps?|warrants|derivatives|funds|etfs?|cash|equivalents"
        + @"|positions|holdings|crypto|commodities|(?<=core )account)[\s,/:-]*)+$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex KindHeading();

    [GeneratedRegex(
        @"^((longs?|shorts?|sold|written|not|yet|purchased|securities|investments|positions?|holdings|book|sales|side"
        + @"|common|stocks?|equit(y|ies)|options|etfs?)[\s,:-]*)+[\s(−–—0-9.%)-]*$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex SideHeading();
}
