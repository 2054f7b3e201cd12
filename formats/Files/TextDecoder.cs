using System.Text;
using System.Text.Unicode;

namespace RiskGrid.Formats.Files;

/// <summary>Turns a file's bytes into text: by its byte-order mark, else as UTF-16 or UTF-8 if it is valid as such, else by a code page.</summary>
internal static class TextDecoder
{
    /// <summary>The name of the code page that is taken where none is set.</summary>
    public const string Guess = "Windows-1252 (guessed)";

    /// <summary>A code page by its name or number, such as <c>windows-1251</c>, <c>shift_jis</c> or <c>cp932</c>.</summary>
    public static Encoding Named(string name, Place place)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(number, CultureInfo.InvariantCulture, out var page) && page > 0
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name.Trim());
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new InputException(place, $"no encoding \"{name}\". Write one such as windows-1251, shift_jis, gb18030 or iso-8859-2.");
        }
    }

    public static (string Text, string Encoding) Decode(ReadOnlySpan<byte> bytes, Place place, Encoding? codePage = null)
    {
        var (encoding, mark, name) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3, "UTF-8"),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4, "UTF-32"),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2, "UTF-16"),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2, "UTF-16"),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0, "UTF-16"),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0, "UTF-16"),
            _ when Utf8.IsValid(bytes) => (Encoding.UTF8, 0, "UTF-8"),
            _ when codePage is not null => (codePage, 0, codePage.WebName),
            _ => (CodePagesEncodingProvider.Instance.GetEncoding(1252)!, 0, Guess),
        };

        // Old Windows programs end a file with Ctrl+Z, and a file that was saved twice can have two marks.
        var text = encoding.GetString(bytes[mark..]).TrimEnd('\0', '\u001A').TrimStart('\uFEFF');
        return text.Contains('\0') ? throw new InputException(place, "it is not text. Save it as CSV or xlsx.") : (text, name);
    }
}
