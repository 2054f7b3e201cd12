namespace RiskGrid.Formats.Files;

/// <summary>The largest files that are read. A market of 5,000 series over 30 years is about 350 MB and 40 million cells.</summary>
internal static class FileLimits
{
    public const long FileBytes = 1L << 30;
    public const long UnzippedBytes = 4L << 30;
    public const int ZipEntries = 100_000;
    public const int Columns = 50_000;
    public const int CellLength = 10_000;
    public const long Cells = 400_000_000;

    /// <summary>Of the faults in one column, since after a few the rest say nothing new.</summary>
    public const int ProblemsInColumn = 20;

    public static InputException Exceeded(Place place, string what) =>
        new(place, $"{what}. Split the file, or check that it is the one you meant.", Refusal.TooLarge);
}
