using System.Text.RegularExpressions;

namespace RiskGrid.Formats;

/// <summary>The account and the section that a row stands under.</summary>
internal sealed record Section(string? Account, SecurityKind? Kind);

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
        var section = new Section(account, table.Titles is [.., var last] && grid.Filled(last) == 1 ? KindOf(grid[last, 0].ToString()) : null);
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
            }
        }

        return body;
    }

    /// <summary>The kind that a line is the plain heading for. "Global Bond Portfolio" and "Cash account" name something else.</summary>
    public static SecurityKind? KindOf(string heading) => KindHeading().IsMatch(heading) ? SecurityKinds.Named(heading) : null;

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
        if (KindOf(text) is { } kind)
            return current with { Kind = kind };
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
}
