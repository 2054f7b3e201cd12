using System.Xml;
using System.Xml.Linq;

namespace RiskGrid.Formats.Tables;

/// <summary>
/// Finds the cells of an xlsx workbook that hold an error, or a formula that was never calculated. The workbook reader gives nothing for either,
/// or the 0 that a script stored in place of a result. In a grid, such a cell is a marker and then the error.
/// </summary>
/// <param name="parts">The files in the workbook's zip.</param>
internal sealed class CellFaults(Dictionary<string, byte[]> parts)
{
    // From Unicode's private use area, so that no cell starts with it by itself.
    private const char Marker = '\uE000';
    private const string Formula = "=";

    private static readonly XmlReaderSettings Safe = new() { DtdProcessing = DtdProcessing.Prohibit };

    public static bool IsMarked(ReadOnlySpan<char> cell) => cell is [Marker, ..];

    /// <summary>What is wrong with a cell, or null. An error that a spreadsheet saved as text counts too.</summary>
    public static string? Of(ReadOnlySpan<char> cell) => cell switch
    {
        [Marker, '='] => "a formula that was never calculated",
        [Marker, .. var error] => $"the error {error}",
        "#REF!" or "#DIV/0!" or "#VALUE!" or "#NAME?" or "#NUM!" or "#NULL!" or "#SPILL!" or "#BEZUG!" or "#WERT!" => $"the error {cell}",
        _ => null,
    };

    public static string Remedy(ReadOnlySpan<char> cell) =>
        cell is [Marker, '='] ? "Open the workbook in a spreadsheet and save it, or write the value itself." : "Correct it in the spreadsheet.";

    /// <summary>A worksheet's faulty cells, by line from 1 and column from 0.</summary>
    public Dictionary<(int Line, int Column), string> In(string sheetName)
    {
        Dictionary<(int, int), string> faults = [];
        var workbook = Elements("xl/workbook.xml");
        if (Worksheet(workbook, sheetName) is not { } sheet || !MayHaveFaults(sheet))
            return faults;

        var hasPlaceholders = workbook.Exists(element => element.Name.LocalName == "calcPr" && Attribute(element, "fullCalcOnLoad") is "1" or "true");
        using var reader = XmlReader.Create(new MemoryStream(sheet), Safe);
        var line = 0;
        var column = -1;
        while (reader.Read())
        {
            if (reader is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                line = int.TryParse(reader.GetAttribute("r"), CultureInfo.InvariantCulture, out var number) ? number : line + 1;
                column = -1;
            }
            else if (reader is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = reader.GetAttribute("r") is { } address ? ColumnOf(address) : column + 1;
                using var cell = reader.ReadSubtree();
                if (Fault(XElement.Load(cell), hasPlaceholders) is { } fault)
                    faults[(line, column)] = Marker + fault;
            }
        }

        return faults;
    }

    private static bool MayHaveFaults(ReadOnlySpan<byte> sheet) => sheet.IndexOf("\"e\""u8) >= 0 || sheet.IndexOf("<f"u8) >= 0 || sheet.IndexOf(":f"u8) >= 0;

    private static string? Fault(XElement cell, bool hasPlaceholders)
    {
        var value = cell.Elements().FirstOrDefault(part => part.Name.LocalName is "v" or "is")?.Value;
        var type = Attribute(cell, "t");
        if (type == "e")
            return value is ['#', ..] ? value : "#N/A";
        if (!cell.Elements().Any(part => part.Name.LocalName == "f"))
            return null;

        // A formula may well give empty text.
        var hasResult = value is not null && (value.Length > 0 || type == "str");
        return !hasResult || (hasPlaceholders && value is "0" or "") ? Formula : null;
    }

    private static int ColumnOf(string address) => address.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1) - 1;

    private static string? Attribute(XElement element, string name) => element.Attributes().FirstOrDefault(one => one.Name.LocalName == name)?.Value;

    private byte[]? Worksheet(List<XElement> workbook, string name)
    {
        var sheet = workbook.Find(element => element.Name.LocalName == "sheet" && Attribute(element, "name") == name);
        var link = sheet is null ? null : Elements("xl/_rels/workbook.xml.rels").Find(element => Attribute(element, "Id") == Attribute(sheet, "id"));
        var target = link is null ? "" : Attribute(link, "Target") ?? "";
        return parts.GetValueOrDefault(target.StartsWith('/') ? target[1..] : $"xl/{target}");
    }

    private List<XElement> Elements(string part)
    {
        if (!parts.TryGetValue(part, out var content))
            return [];
        using var reader = XmlReader.Create(new MemoryStream(content), Safe);
        return [.. XDocument.Load(reader).Descendants()];
    }
}
