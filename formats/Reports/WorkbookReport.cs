using ClosedXML.Excel;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Results;

namespace RiskGrid.Formats.Reports;

/// <summary>Writes a result as a workbook: a sheet about it, a sheet for each of its tables, and the P&amp;L history behind it.</summary>
internal static class WorkbookReport
{
    // Excel takes 32,767 characters.
    private const int LongestText = 32_000;

    private const int MostRows = 1_048_575;
    private const int MostColumns = 16_384;

    private const string HowToRecompute =
        "Start the variance with the mean square of the first 260 rows, as the forecast for row 261, and go on with v(t+1) = 0.94 v(t) + 0.06 h(t)². "
        + "Sort the last 800 rows by z = h/√v, and take the first z at which the running sum of √v reaches (1 − confidence) of its total. "
        + "VaR is minus that z, times √v for the day after the last row, times the root of the horizon.";

    public static void Write(RiskResult result, PnlHistoryResult? history, Stream output)
    {
        using var workbook = new XLWorkbook();
        Add(workbook, About(result, history));
        foreach (var table in ResultTables.Of(result).Concat(history is null ? [] : ResultTables.Of(history)).Where(table => table.Rows.Any()))
            Add(workbook, table);
        workbook.SaveAs(output);
    }

    private static ResultTable About(RiskResult result, PnlHistoryResult? history)
    {
        var aboutHistory = history is null
            ? null
            : $"The sheet pnl holds what the positions of {history.AsOf:O} would have made on each day. "
                + $"The model is estimated on its last {history.Window:N0} rows.";

        // A file of sensitivities has no date.
        DateOnly? asOf = result.AsOf == default ? null : result.AsOf;
        (string Name, object? Value)[] facts =
        [
            ("Book", result.Book),
            ("Description", result.Description),
            ("As of", asOf),
            ("Base currency", result.BaseCurrency?.Code),
            ("Confidence", result.Confidence.Level),
            ("Horizon in days", result.Horizon),
            ("Model", result.Model),
            ("Mapping", Keyword.Of(result.Mapping)),
            ("Book version", result.Version),
            ("Coverage", result.Coverage?.Summary()),
            ("Closes", result.Closes?.Summary()),
            ("P&L history", aboutHistory),
            ("To recompute VaR", history is not null && result.Model == ModelCatalogue.Default ? HowToRecompute : null),
            .. result.Warnings.Select(warning => ("Warning", warning)),
        ];
        return ResultTable.Of(
            "about", facts.Where(fact => fact.Value is not null),
            new("fact", "RiskGrid", Shown.Text, fact => fact.Name),
            new("value", "", Shown.Text, fact => fact.Value));
    }

    private static void Add(XLWorkbook workbook, ResultTable table)
    {
        if (table.Columns.Count > MostColumns || table.Rows.Skip(MostRows).Any())
        {
            throw new InputException(
                new Place("--report"), $"the table {table.Name} is too large for a worksheet. Choose a --portfolio, or use --format csv.", Refusal.TooLarge);
        }

        var sheet = workbook.AddWorksheet(table.Name);
        var widths = new int[table.Columns.Count];
        foreach (var (row, cells) in table.Rows.Prepend([.. table.Columns.Select(column => column.Heading)]).Index())
        {
            for (var column = 0; column < cells.Length; column++)
                widths[column] = Math.Max(widths[column], Set(sheet.Cell(row + 1, column + 1), cells[column], table.Columns[column].Shown));
        }

        for (var column = 0; column < widths.Length; column++)
        {
            sheet.Column(column + 1).Width = Math.Min(widths[column] + 3, 110);
            var alignment = table.Columns[column].Shown == Shown.Text ? XLAlignmentHorizontalValues.Left : XLAlignmentHorizontalValues.Right;
            sheet.Cell(1, column + 1).Style.Font.SetBold().Alignment.SetHorizontal(alignment);
        }

        sheet.SheetView.FreezeRows(1);
    }

    // Returns the width that the cell needs. Text is stored as text, and the quote prefix keeps it so when the cell is edited.
    private static int Set(IXLCell cell, object? value, Shown shown)
    {
        switch (value)
        {
            case null:
                return 0;
            case string { Length: > LongestText } text:
                return Set(cell, $"{text[..(LongestText - 1)]}…", shown);
            case string text:
                cell.Value = text.StartsWith('\'') ? "'" + text : text;
                if (text is ['=' or '+' or '-' or '@', ..])
                    cell.Style.IncludeQuotePrefix = true;
                return text.Length;
            case DateOnly date:
                cell.SetValue(date.ToDateTime(default)).Style.NumberFormat.Format = "yyyy-mm-dd";
                return 10;
            case bool flag:
                cell.Value = flag;
                return 5;
            default:
                var number = Convert.ToDouble(value, CultureInfo.InvariantCulture);
                cell.SetValue(number).Style.NumberFormat.Format = shown switch
                {
                    Shown.Whole => "#,##0",
                    Shown.Quote => "#,##0.000",
                    Shown.Percent => "0.0%",
                    Shown.Number => Math.Abs(number) < 10 ? "0.0000" : "#,##0.00",
                    _ => "General",
                };
                return 14;
        }
    }
}
