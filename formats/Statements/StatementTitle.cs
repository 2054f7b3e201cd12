using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>What the lines above a table say about it.</summary>
internal static partial class StatementTitle
{
    /// <summary>The day that the holdings are for. A title may also have the day of a fund's launch, or of the download.</summary>
    public static DateOnly? Date(CellGrid grid, IEnumerable<int> rows, ReadSettings settings, List<string> notes)
    {
        var dated = rows.Select(row => new { Row = row, Text = string.Join(' ', grid.Row(row)) })
            .Select(line => new { line.Row, line.Text, Date = Written().Matches(line.Text).LastOrDefault(match => DateText.IsDate(match.ValueSpan)) })
            .Where(line => line.Date is not null && (AsOf().IsMatch(line.Text) || !OtherDay().IsMatch(line.Text)))
            .OrderByDescending(line => AsOf().IsMatch(line.Text));
        return dated.FirstOrDefault() is { Date: { } date } first ? Date(date.Value, grid, new(grid.Path, grid.Line(first.Row)), settings, notes) : null;
    }

    /// <summary>A date that stands alone. Where day and month could be swapped, a file in dollars has the month first, and says so.</summary>
    public static DateOnly? Date(string text, CellGrid grid, Place place, ReadSettings settings, List<string> notes)
    {
        var dayFirst = DateText.Parse(text, DateOrder.Dmy);
        var monthFirst = DateText.Parse(text, DateOrder.Mdy);
        if (dayFirst is null || monthFirst is null || dayFirst == monthFirst)
            return dayFirst ?? monthFirst;
        if (settings.DateOrder is { } order)
            return DateText.Parse(text, order);
        if (text.Count('.') == 2)
            return dayFirst;

        var isInDollars = Enumerable.Range(0, Math.Min(grid.Rows, 30)).SelectMany(grid.Row).Any(cell => cell.Contains('$'));
        notes.Add($"{place}: \"{text}\" could be {dayFirst:O} or {monthFirst:O}, "
            + (isInDollars ? "and is read as the second, since the file is in dollars. " : "so it is not used. ")
            + "To settle it, pass --date-order or set dateOrder in book.json.");
        return isInDollars ? monthFirst : null;
    }

    /// <summary>The account that a line such as <c>Positions for account Trading as of …</c> or <c>Account: 1234</c> names, or null.</summary>
    public static string? Account(CellGrid grid, int row) =>
        grid.Filled(row) <= 2 && NamedAccount().Match(string.Join(": ", grid.Row(row).Where(cell => cell.Length > 0))) is { Success: true } match
            ? match.Groups["name"].Value
            : null;

    /// <summary>The currency that the title says the table is reported in, or null.</summary>
    public static Currency? BaseCurrency(StatementTable table) =>
        Lines(table).Select(line => CurrencyCodes.Of(ReportedIn().Match(line.Text).Groups[1].Value)).FirstOrDefault(currency => currency is not null);

    /// <summary>The line that says that amounts are in thousands or millions, or null.</summary>
    public static Place? Scale(StatementTable table) => Lines(table).FirstOrDefault(line => Scaled().IsMatch(line.Text)).Place;

    /// <summary>The line that gives a cash balance, or null.</summary>
    public static Place? Cash(StatementTable table) => Lines(table).FirstOrDefault(line => CashBalance().IsMatch(line.Text)).Place;

    /// <summary>The line right above a table, unless it gives a kind of security, a date or a page.</summary>
    public static string? NameAbove(StatementTable table)
    {
        if (table.Titles is not [.., var last] || table.Grid.Filled(last) != 1)
            return null;
        var line = table.Grid.Row(last)[^1];
        var headsSection = StatementBody.KindOf(line) is not null || StatementBody.SideOf(line) is not null;
        return headsSection || AsOf().IsMatch(line) || line.StartsWith("Page ", StringComparison.Ordinal) ? null : line;
    }

    private static IEnumerable<(Place Place, string Text)> Lines(StatementTable table) =>
        table.Titles.Select(row => (new Place(table.Grid.Path, table.Grid.Line(row)), string.Join(' ', table.Grid.Row(row))));

    [GeneratedRegex(@"(?i:(?:base|reporting) currency:?|(?:valuation|values|amounts|reported|expressed) in)\s+([A-Z]{3})\b")]
    private static partial Regex ReportedIn();

    [GeneratedRegex(@"\bin (\p{Sc}|[A-Z]{3} )?(thousands|millions)|\(\W?000\W?s?\)|\b000s\b", RegexOptions.IgnoreCase)]
    private static partial Regex Scaled();

    [GeneratedRegex(@"^(total )?cash( balance)?:? +\W?[0-9.,]*[1-9]", RegexOptions.IgnoreCase)]
    private static partial Regex CashBalance();

    [GeneratedRegex(
        @"(?<![0-9])([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.]([0-9]{4}|[0-9]{2})"
        + @"|[0-9]{1,2}(st|nd|rd|th)?[-/. ]+\p{L}{3,9}[-/., ]+([0-9]{4}|[0-9]{2})"
        + @"|\p{L}{3,9}[-. ]+[0-9]{1,2}(st|nd|rd|th)?[-, ]+[0-9]{4}|(19|20)[0-9]{6})(?![0-9])")]
    private static partial Regex Written();

    [GeneratedRegex(@"\b(as[ -]?(of|at|on)|valuation date|per|stand|stichtag)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AsOf();

    [GeneratedRegex(@"incept|launch|since|opened|generated|download|printed|created|exported|auflag|account (n|#)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherDay();

    [GeneratedRegex(
        @"\bfor (account )?(?<name>.+?),? as of\b|^(account|portfolio)( name| number| no\.?| id| #)?(:+ *|\s+(?=\S*[0-9]))(?<name>[^:\s].*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex NamedAccount();
}
