using nietras.SeparatedValues;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tables;

/// <summary>Reads text whose cells are separated by tabs, semicolons, commas or bars.</summary>
internal static class DelimitedText
{
    private const int SampleLines = 200;

    // A tab or a semicolon on most lines is hardly an accident, whereas a comma may be a decimal mark.
    private static readonly (char Mark, string Name)[] Separators = [('\t', "tabs"), (';', "semicolons"), (',', "commas"), ('|', "bars")];

    public static CellGrid Read(SourceFile file, byte[] bytes, ReadSettings? settings)
    {
        var (text, encoding) = TextDecoder.Decode(bytes, new Place(file.Path), settings?.Encoding);
        var declared = Array.FindIndex(Separators, known => text.StartsWith($"sep={known.Mark}", StringComparison.OrdinalIgnoreCase));
        var (separator, name) = Separators[declared >= 0 ? declared : Detect(text)];
        var marks = text.AsSpan().Count(separator) + text.AsSpan().Count('\n');
        var grid = new CellGrid(file.Path, file.Stem, $"{encoding} text with {name}", separator, text.Length - marks, marks + 1)
        {
            IsEncodingGuessed = encoding == TextDecoder.Guess,
        };
        var line = 1;
        try
        {
            using var rows = Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).FromText(text);
            foreach (var row in rows)
            {
                for (var column = 0; column < row.ColCount && !(declared >= 0 && line == 1); column++)
                    grid.Add(Unquoted(row[column].Span.Trim(), separator, file, line), line);
                grid.EndRow(line);

                // Without a header, the parser's own count of lines is off by one.
                line += 1 + row.Span.Count('\n');
            }
        }
        catch (NotSupportedException)
        {
            throw FileLimits.Exceeded(new Place(file.Path, line), "a row is longer than 16 million characters, or a quotation mark is never closed");
        }

        return grid;
    }

    // The separator that most lines have equally many of.
    private static int Detect(string text)
    {
        var counts = Array.ConvertAll(Separators, _ => new List<int>());
        var lines = text.AsSpan().EnumerateLines();
        while (counts[0].Count < SampleLines && lines.MoveNext())
        {
            if (lines.Current.Trim(" \t;,|").IsEmpty)
                continue;
            var unquoted = WithoutQuoted(lines.Current);
            for (var i = 0; i < counts.Length; i++)
                counts[i].Add(unquoted.Count(Separators[i].Mark));
        }

        static int MostAlike(List<int> counts) => counts.Where(count => count > 0).CountBy(count => count).Select(same => same.Value).DefaultIfEmpty().Max();
        var agreeing = Array.ConvertAll(counts, MostAlike);
        return agreeing.Max() == 0 ? 2 : Array.FindIndex(agreeing, lines => lines >= 0.75 * agreeing.Max());
    }

    private static ReadOnlySpan<char> WithoutQuoted(ReadOnlySpan<char> line) =>
        line.Contains('"') ? string.Concat(line.ToString().Split('"').Where((_, part) => part % 2 == 0)) : line;

    // A stray quotation mark makes the parser run on through separators and lines, which would lose rows without a word.
    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell, char separator, SourceFile file, int line)
    {
        if (!cell.Contains('"'))
            return cell;
        if (cell is ['=', '"', .., '"'])
            cell = cell[1..];
        if (cell is ['"', .. var inner, '"'])
        {
            if (!inner.Contains('"'))
                return inner;
            if (inner.Count('"') == 2 * inner.Count("\"\""))
                return inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        if (!cell.ContainsAny(separator, '\n', '\r') && cell.Count('"') % 2 == 0)
            return cell;
        throw new InputException(
            new Place(file.Path, line),
            "a quotation mark is not closed, or stands inside a cell. Put the whole cell in quotation marks, and double any within it.");
    }
}
