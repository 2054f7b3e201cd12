using ADRaffy.ENSNormalize;

namespace RiskGrid.Analytics.Problems;

/// <summary>The different ways in which one name is written.</summary>
internal static class NameForms
{
    /// <summary>In Unicode's composed form: an e with a combining accent, as macOS writes file names, becomes é.</summary>
    public static string Composed(string text) => MayDecompose(text) ? Compose(text) : text;

    public static bool MayDecompose(ReadOnlySpan<char> text) => text.ContainsAnyExceptInRange('\0', '\u02FF');

    /// <summary>The form in which tickers are compared when none is spelt the same: <c>BRK.B</c>, <c>BRK-B</c> and <c>BRK/B</c> are <c>BRKB</c>.</summary>
    /// <remarks>Other letters after a dot name an exchange, and <c>BA.L</c> is not <c>BAL</c>.</remarks>
    public static string Loose(string ticker)
    {
        var key = Composed(ticker).Trim().TrimStart('^').ToUpperInvariant();
        return key is [_, .., '.' or '-' or '/' or ' ' or '_', 'A' or 'B' or 'C'] ? key[..^2] + key[^1] : key;
    }

    // Apart, so that the tables are loaded only for text that needs them.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Compose(string text) => text.Any(char.IsSurrogate) && !IsWellFormed(text) ? text : ENSNormalize.NF.NFC(text);

    private static bool IsWellFormed(string text) => !text.EnumerateRunes().Contains(System.Text.Rune.ReplacementChar);
}
