using System.IO.Compression;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Formats.Files;

/// <summary>A file on disk, in a zip or in an upload.</summary>
/// <param name="Path">As messages name it, with forward slashes.</param>
internal sealed record SourceFile(string Path, long Length, Func<byte[]> Fetch)
{
    public string Stem => NameForms.Composed(System.IO.Path.GetFileNameWithoutExtension(Path));

    public string Extension => System.IO.Path.GetExtension(Path).ToLowerInvariant();

    /// <summary>Whether its name is that of a table, and not of a hidden file, a spreadsheet's lock or a readme.</summary>
    public bool IsData => Extension is ".csv" or ".tsv" or ".tab" or ".txt" or ".xlsx" or ".xlsm" or ".xls" or ".zip" or ".parquet" && !IsIncidental;

    /// <summary>Whether nobody would expect it to be read.</summary>
    public bool IsIncidental =>
        Stem is "" or ['.', ..] or ['~', '$', ..] || Extension is ".md" or ".ini" or ".db" || Stem.ToUpperInvariant() is "README" or "LICENSE" or "LICENCE";

    public static SourceFile OnDisk(string fullPath, string? shownAs = null) =>
        File.Exists(fullPath)
            ? new((shownAs ?? fullPath).Replace('\\', '/'), new FileInfo(fullPath).Length, () => File.ReadAllBytes(fullPath))
            : throw new InputException(new Place(shownAs ?? fullPath), "there is no such file. Check the path.");

    public static SourceFile Of(string path, byte[] content) => new(path, content.Length, () => content);

    /// <summary>Whether it is the table of some name, in whichever format.</summary>
    public bool IsTable(string stem) => IsData && Stem.Equals(stem, StringComparison.OrdinalIgnoreCase);

    public byte[] Read()
    {
        if (Length > FileLimits.FileBytes)
            throw FileLimits.Exceeded(new Place(Path), $"it is larger than {FileLimits.FileBytes >> 20:N0} MB");
        try
        {
            return Fetch();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException or NotSupportedException)
        {
            throw new InputException(new Place(Path), $"it can't be read: {failure.Message} Close it in other programs, or save it again.");
        }
    }

    /// <summary>The files in a zip, by their names within it. Nothing is unpacked until it is read.</summary>
    public static List<SourceFile> Unzip(byte[] content, Place place)
    {
        try
        {
            var zip = new ZipArchive(new MemoryStream(content));
            if (zip.Entries.Count > FileLimits.ZipEntries || zip.Entries.Sum(entry => (double)entry.Length) > FileLimits.UnzippedBytes)
                throw FileLimits.Exceeded(place, $"it unzips to more than {FileLimits.UnzippedBytes >> 20:N0} MB or {FileLimits.ZipEntries:N0} files");
            return [.. zip.Entries
                .Where(entry => entry.Name.Length > 0 && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal))
                .Select(entry => new SourceFile(entry.FullName.Replace('\\', '/'), entry.Length, () => Unpack(entry)))];
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or ArgumentException)
        {
            throw new InputException(place, "it is damaged, or is no zip file or workbook. Download or save it again.");
        }
    }

    // An archive reads one entry at a time. It doesn't check what it unpacks, and a damaged digit would pass for a price.
    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        lock (entry.Archive)
        {
            using var stream = entry.Open();
            var content = new byte[checked((int)Math.Max(entry.Length, 0))];
            stream.ReadExactly(content);
            return System.IO.Hashing.Crc32.HashToUInt32(content) == entry.Crc32 ? content : throw new InvalidDataException("Its checksum is wrong.");
        }
    }
}
