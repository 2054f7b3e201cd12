using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads any file of tables, by what it holds rather than by its name: delimited text, a workbook, Parquet, or a zip of those.</summary>
internal static class GridReader
{
    /// <summary>One grid for each text file and each worksheet that is not empty.</summary>
    public static List<CellGrid> Read(SourceFile file, ReadSettings? settings = null, bool withinZip = false)
    {
        var bytes = file.Read();
        var place = new Place(file.Path);
        if (bytes is [0xD0, 0xCF, 0x11, 0xE0, ..])
            return Workbook.Read(file, bytes, faults: null);
        if (file.Extension == ".parquet" || (bytes.AsSpan().StartsWith("PAR1"u8) && bytes.AsSpan().EndsWith("PAR1"u8)))
            return [ParquetFile.Read(file, bytes)];
        if (bytes is not [(byte)'P', (byte)'K', 3 or 5, ..])
            return DelimitedText.Read(file, bytes, settings) is { Rows: > 0 } grid ? [grid] : [];

        var entries = SourceFile.Unzip(bytes, place);
        if (entries.Exists(entry => entry.Path.StartsWith("xl/", StringComparison.Ordinal)))
        {
            // The workbook reader takes a part's size and checksum on trust.
            Dictionary<string, byte[]> parts = [];
            foreach (var entry in entries)
                parts[entry.Path] = (entry with { Path = file.Path }).Read();
            return Workbook.Read(file, bytes, new CellFaults(parts));
        }

        if (withinZip)
            throw new InputException(place, "it is a zip within a zip. Unpack it.");
        var tables = entries.Where(entry => entry.IsData).OrderBy(entry => entry.Path, StringComparer.Ordinal);
        return [.. tables.SelectMany(entry => Read(entry with { Path = $"{file.Path}/{entry.Path}" }, settings, withinZip: true))];
    }
}
