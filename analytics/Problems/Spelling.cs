using Fastenshtein;

namespace RiskGrid.Analytics.Problems;

/// <summary>Finds the remedy for a mistyped name.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean …?" where a known name is close, else the choices where they are few, else <paramref name="otherwise"/>.</summary>
    public static string Remedy(string typed, IEnumerable<string> known, string? otherwise = null)
    {
        var names = known.Distinct().ToList();
        if (Closest(typed, names) is { } closest)
            return $"Did you mean \"{closest}\"?";
        return otherwise ?? (names.Count == 0 ? "There is none." : $"Choose from {List(names, 20)}.");
    }

    public static string? Closest(string typed, IEnumerable<string> known)
    {
        var word = typed.ToUpperInvariant();
        return known
            .Where(name => Math.Abs(name.Length - word.Length) <= 3)
            .Select(name => (Name: name, Distance: Distance(word, name.ToUpperInvariant())))
            .Where(match => match.Distance <= Math.Max(1, word.Length / 3))
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
    }

    /// <summary>
    /// A ticker that this one is surely a slip for: with two letters swapped, or with the zeros that a spreadsheet drops.
    /// One letter more or less is mostly another company.
    /// </summary>
    public static string? SameTicker(string typed, IEnumerable<string> known)
    {
        var word = typed.ToUpperInvariant();
        bool LostItsZeros(string name) => name.StartsWith('0') && name.TrimStart('0') == word.TrimStart('0');
        bool IsSwapped(string name) => word.Length >= 4 && name.Length == word.Length && name.Zip(word).Count(pair => pair.First != pair.Second) == 2
            && name.Order().SequenceEqual(word.Order()) && !word.Any(char.IsAsciiDigit);
        return known.FirstOrDefault(name => LostItsZeros(name.ToUpperInvariant()) || IsSwapped(name.ToUpperInvariant()));
    }

    /// <summary>A count with its noun, as in "1 position" and "2 positions".</summary>
    public static string Count(int count, string noun) => $"{count:N0} {noun}{(count == 1 || noun.EndsWith("series", StringComparison.Ordinal) ? "" : "s")}";

    /// <summary>The first few names, and how many more there are.</summary>
    public static string List(IReadOnlyCollection<string> names, int most) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most:N0} more" : "");

    // Two swapped letters are one slip, though they are two edits.
    private static int Distance(string a, string b)
    {
        var edits = Levenshtein.Distance(a, b);
        return edits == 2 && a.Order().SequenceEqual(b.Order()) ? 1 : edits;
    }
}
