using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads the worksheets of an Excel workbook. A cell becomes text that can be read in only one way.</summary>
internal static partial class Workbook
{
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="faults">Null for the old binary format, in which they can't be found.</param>
    public static List<CellGrid> Read(SourceFile file, byte[] bytes, CellFaults? faults)
    {
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<CellGrid> grids = [];
            do
            {
                if (reader.VisibleState is null or "visible" && Sheet(file, reader, faults?.In(reader.Name)) is { Rows: > 0 } grid)
                    grids.Add(grid);
            }
            while (reader.NextResult());
            return grids;
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            throw new InputException(new Place(file.Path), "the workbook is damaged or has a password. Save it again as xlsx or CSV.");
        }
    }

    private static CellGrid Sheet(SourceFile file, IExcelDataReader reader, Dictionary<(int Line, int Column), string>? faults)
    {
        var several = reader.ResultsCount > 1;
        var isNamed = several && !reader.Name.StartsWith("Sheet", StringComparison.OrdinalIgnoreCase);
        var grid = new CellGrid(several ? $"{file.Path} [{reader.Name}]" : file.Path, isNamed ? reader.Name : file.Stem, "a worksheet", null)
        {
            HidesErrors = faults is null,
        };
        if ((long)reader.RowCount * reader.FieldCount > FileLimits.Cells)
            throw FileLimits.Exceeded(new Place(grid.Path), $"it spans more than {FileLimits.Cells:N0} cells");
        for (var line = 1; reader.Read(); line++)
        {
            for (var column = 0; column < reader.FieldCount; column++)
                grid.Add(faults?.GetValueOrDefault((line, column)) ?? Text(reader, column), line);
            grid.EndRow(line);
        }

        return grid;
    }

    private static string? Text(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => "",
        DateTime date => DateText.Of(date),
        double number when Math.Abs(number) < 1e20 && IsPercent(reader.GetNumberFormatString(column)) =>
            NumberText.Unmistakable(((double)((decimal)number * 100)).ToString(CultureInfo.InvariantCulture)) + "%",
        double number => NumberText.Unmistakable(number.ToString(CultureInfo.InvariantCulture)),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture),
    };

    private static bool IsPercent(string? format) => format is not null && format.Contains('%') && NotScaling().Replace(format, "").Contains('%');

    // What a number format quotes, escapes, pads with or has in brackets. A percent sign there doesn't scale the number.
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[[^\]]*\]
        """)]
    private static partial Regex NotScaling();
}
