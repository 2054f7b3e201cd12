using Parquet;
using Parquet.Schema;
using Parquet.Serialization;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads a Parquet file's plain columns, as text that can be read in only one way.</summary>
internal static class ParquetFile
{
    public static CellGrid Read(SourceFile file, byte[] bytes)
    {
        try
        {
            // The bytes are in memory, so nothing here really waits.
            return ReadAsync(file, bytes).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not InputException)
        {
            throw new InputException(new Place(file.Path), "it is damaged, or is no Parquet file. Write it again, or save it as CSV.");
        }
    }

    private static async Task<CellGrid> ReadAsync(SourceFile file, byte[] bytes)
    {
        await using var reader = await ParquetReader.CreateAsync(new MemoryStream(bytes)).ConfigureAwait(false);
        string[] names = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).Select(field => field.Name)];
        if (reader.RowGroups.Sum(group => (double)group.RowCount) * names.Length > FileLimits.Cells)
            throw FileLimits.Exceeded(new Place(file.Path), $"it has more than {FileLimits.Cells:N0} cells");

        // pandas stores an index that has no name under one of its own.
        var grid = new CellGrid(file.Path, file.Stem, "Parquet", null);
        var line = 1;
        foreach (var name in names)
            grid.Add(name.StartsWith("__index_level_", StringComparison.Ordinal) ? "index" : name, line);
        grid.EndRow(line);
        for (var group = 0; group < reader.RowGroupCount; group++)
        {
            foreach (var row in (await ParquetSerializer.DeserializeUntypedAsync(new MemoryStream(bytes), null, group).ConfigureAwait(false)).Data)
            {
                line++;
                foreach (var name in names)
                    grid.Add(Text(row.GetValueOrDefault(name)), line);
                grid.EndRow(line);
            }
        }

        return grid;
    }

    private static string? Text(object? value) => value switch
    {
        null => "",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTime time => DateText.Of(time),
        double or float or decimal => NumberText.Unmistakable(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
