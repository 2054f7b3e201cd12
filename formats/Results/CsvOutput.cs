using nietras.SeparatedValues;

namespace RiskGrid.Formats.Results;

/// <summary>Writes a table as CSV: numbers in full, ISO dates, and text that no spreadsheet takes for a formula.</summary>
internal static class CsvOutput
{
    public static void Write(ResultTable table, TextWriter output)
    {
        using var writer = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(output, leaveOpen: true);
        foreach (var cells in table.Rows.Prepend([.. table.Columns.Select(column => column.Key)]))
        {
            using var row = writer.NewRow();
            for (var column = 0; column < cells.Length; column++)
                row[column].Set(Text(cells[column]));
        }
    }

    private static string Text(object? value) => value switch
    {
        null => "",
        string text => text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text,
        bool flag => flag ? "true" : "false",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        double number => (number + 0.0).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
