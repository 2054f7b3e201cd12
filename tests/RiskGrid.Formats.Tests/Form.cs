using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using CsCheck;
using RiskGrid.Formats.Files;

namespace RiskGrid.Formats.Tests;

/// <summary>A number of things, which never has a currency sign.</summary>
internal sealed record Count(double Value);

/// <summary>A number that is written with a percent sign where the form has signs.</summary>
internal sealed record Percent(double Value);

/// <summary>One of the ways in which people save a table.</summary>
internal sealed record Form(
    string Container = "text", string Encoding = "utf-8", char Separator = ',', string Numbers = "plain", string Dates = "yyyy-MM-dd", string Missing = "",
    string Headings = "plain", string Clutter = "none", bool Reversed = false)
{
    private static readonly string[] Containers = ["text", "xlsx", "zip"];
    private static readonly string[] Encodings = ["utf-8", "utf-8 marked", "utf-16", "utf-16 big", "utf-16 unmarked", "1252"];
    private static readonly char[] Separators = [',', ';', '\t'];
    private static readonly string[] NumberForms = ["plain", "comma", "grouped", "grouped comma", "spaces", "signs", "brackets"];
    private static readonly string[] DateForms =
    [
        "yyyy-MM-dd", "yyyyMMdd", "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yy", "M/d/yy", "d-MMM-yy", "MMMM d, yyyy", "serial", "yyyy-MM-dd'T23:30:00-05:00'",
        "yyyy/MM/dd' 00:00'",
    ];
    private static readonly string[] MissingForms = ["", "null", "N/A", "#N/A", "."];
    private static readonly string[] HeadingForms = ["plain", "upper", "spaced", "synonyms"];
    private static readonly string[] Clutters = ["none", "title", "footer", "empty rows", "trailing", "all"];
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["instrument"] = "Ticker",
        ["id"] = "Symbol",
        ["quantity"] = "Qty",
        ["portfolio"] = "Book",
        ["currency"] = "Ccy",
        ["pnl"] = "P&L",
    };

    public static Gen<Form> Any { get; } = Gen.Select(
        Seeded.OneOf(Containers), Seeded.OneOf(Encodings), Seeded.OneOf(Separators), Seeded.OneOf(NumberForms), Seeded.OneOf(DateForms),
        Seeded.OneOf(MissingForms),
        Seeded.OneOf(HeadingForms), Gen.Select(Seeded.OneOf(Clutters), Gen.Bool), (a, b, c, d, e, f, g, h) => new Form(a, b, c, d, e, f, g, h.Item1, h.Item2));

    /// <summary>Every form that differs from the plain one in one way.</summary>
    public static Form[] Single { get; } =
    [
        .. Containers.Select(x => new Form(Container: x))
            .Concat(Encodings.Select(x => new Form(Encoding: x)))
            .Concat(Separators.Select(x => new Form(Separator: x)))
            .Concat(NumberForms.Select(x => new Form(Numbers: x)))
            .Concat(DateForms.Select(x => new Form(Dates: x)))
            .Concat(MissingForms.Select(x => new Form(Missing: x)))
            .Concat(HeadingForms.Select(x => new Form(Headings: x))).Concat(Clutters.Select(x => new Form(Clutter: x))).Append(new(Reversed: true)).Distinct(),
    ];

    /// <param name="rows">The headings, and then the data.</param>
    public SourceFile Write(string stem, object[][] rows)
    {
        var data = rows[1..].Select(row => Array.ConvertAll(row, cell => cell ?? Missing));
        List<object[]> all =
        [
            Array.ConvertAll(rows[0], heading => (object)Heading((string)heading)), .. Reversed && rows[0][0] is "date" ? data.Reverse() : data,
        ];
        if (Clutter is "empty rows" or "all")
            all.InsertRange(2, [[], Array.ConvertAll(rows[0], _ => (object)"")]);
        if (Clutter is "title" or "all")
            all.InsertRange(0, [["Société Générale, daily export"], ["As of", new DateOnly(2024, 1, 31)], []]);
        if (Clutter is "footer" or "all")
            all.AddRange([[], ["Source: our own making"]]);
        if (Container == "xlsx")
            return SourceFile.Of($"{stem}.xlsx", Workbook(all));

        var ending = Clutter is "trailing" or "all" ? $"{Separator}{Separator}\r\n" : "\r\n";
        var bytes = Encode(string.Concat(all.Select(row => string.Join(Separator, row.Select(cell => Quoted(Text(cell)))) + ending)));
        var name = $"{stem}.{(Separator == '\t' ? "tsv" : "csv")}";
        return Container == "zip" ? SourceFile.Of($"{stem}.zip", Zip((Path.GetFileName(name), bytes))) : SourceFile.Of(name, bytes);
    }

    public static byte[] Zip(params (string Name, byte[] Content)[] files)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return stream.ToArray();
    }

    private byte[] Workbook(List<object[]> rows)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        foreach (var (r, row) in rows.Index())
        {
            foreach (var (c, value) in row.Index())
            {
                var cell = sheet.Cell(r + 1, c + 1);
                cell.Value = value switch
                {
                    DateOnly date => date.ToDateTime(default),
                    double number => number,
                    Count count => count.Value,
                    Percent rate => Numbers == "signs" ? rate.Value / 100 : rate.Value,
                    _ => Text(value),
                };
                if (value is Percent && Numbers == "signs")
                    cell.Style.NumberFormat.Format = "0.00%";
            }
        }

        using var stream = new MemoryStream();
        workbook.SaveAs(stream);
        return stream.ToArray();
    }

    private string Heading(string name) => Headings switch
    {
        "upper" => name.ToUpperInvariant(),
        "spaced" => $" {name}  ",
        "synonyms" => Synonyms.GetValueOrDefault(name, name),
        _ => name,
    };

    private string Text(object cell) => cell switch
    {
        DateOnly date => Dates == "serial" ? $"{date.DayNumber - new DateOnly(1899, 12, 30).DayNumber}" : date.ToString(Dates, CultureInfo.InvariantCulture),
        Count count => Number(count.Value).Replace("€", ""),
        Percent rate => Number(rate.Value).Replace("€", "") + (Numbers == "signs" ? "%" : ""),
        double number => Number(number),
        _ => Headings == "spaced" ? $" {cell} " : $"{cell}",
    };

    private string Number(double number)
    {
        var format = new NumberFormatInfo
        {
            NumberDecimalSeparator = Numbers is "comma" or "grouped comma" or "spaces" ? "," : ".",
            NumberGroupSeparator = Numbers switch { "plain" or "comma" => "", "grouped comma" => ".", "spaces" => "\u00A0", _ => "," },
        };
        return number.ToString(Numbers switch { "signs" => "€#,0.####;-€#,0.####", "brackets" => "#,0.####;(#,0.####)", _ => "#,0.####" }, format);
    }

    private string Quoted(string cell) => cell.Contains(Separator) ? $"\"{cell}\"" : cell;

    private byte[] Encode(string text) => Encoding switch
    {
        "utf-8" => System.Text.Encoding.UTF8.GetBytes(text),
        "utf-8 marked" => System.Text.Encoding.UTF8.GetBytes('\uFEFF' + text),
        "utf-16" => System.Text.Encoding.Unicode.GetBytes('\uFEFF' + text),
        "utf-16 big" => System.Text.Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        "utf-16 unmarked" => System.Text.Encoding.Unicode.GetBytes(text),
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(text),
    };
}
