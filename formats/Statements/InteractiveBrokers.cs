using System.Xml;
using System.Xml.Linq;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>Lays the open positions and the cash in Interactive Brokers' statements out as one plain table.</summary>
internal static class InteractiveBrokers
{
    private static readonly string[] FlexFields =
    [
        "accountId", "symbol", "isin", "description", "assetCategory", "currency", "position", "markPrice", "positionValue", "fxRateToBase", "side",
        "levelOfDetail", "reportDate",
    ];

    private static readonly string[] ActivityFields = ["Symbol", "Asset Category", "Currency", "Quantity", "Close Price", "Value", "DataDiscriminator"];

    public static bool IsFlex(SourceFile file) => file.Extension == ".xml";

    /// <summary>From a Flex query's XML.</summary>
    public static CellGrid Flex(SourceFile file)
    {
        var statements = Document(file).Descendants("FlexStatement").ToList();
        if (!statements.Descendants("OpenPositions").Any())
        {
            throw new InputException(
                new Place(file.Path), "it is no Flex statement with open positions. Add the section Open Positions to the query, or save the holdings as CSV.");
        }

        var grid = new CellGrid(file.Path, file.Stem, "Interactive Brokers' Flex XML", ',');
        AddRow(grid, LineOf(statements[0]), [.. FlexFields, "baseCurrency"]);

        // A statement that is broken out by day has the same account again and again.
        var latest = statements.GroupBy(one => (string?)one.Attribute("accountId"), (_, days) => days.MaxBy(day => (string?)day.Attribute("toDate"))!);
        foreach (var statement in latest)
        {
            var account = (string?)statement.Attribute("accountId");
            var baseCurrency = (string?)statement.Element("AccountInformation")?.Attribute("currency");
            foreach (var position in statement.Descendants("OpenPosition"))
                AddRow(grid, LineOf(position), [account, .. FlexFields.Skip(1).Select(field => (string?)position.Attribute(field)), baseCurrency]);

            var balances = statement.Descendants("CashReportCurrency").Where(balance => balance.Attribute("endingCash") is not null).ToList();
            foreach (var balance in balances)
            {
                var currency = CashCurrency((string?)balance.Attribute("currency"), balances.Count, baseCurrency);
                if (currency is not null)
                    AddRow(grid, LineOf(balance), [account, currency, "", "", "CASH", currency, (string?)balance.Attribute("endingCash")]);
            }
        }

        return grid;
    }

    /// <summary>From an activity statement's CSV, in which each line starts with its section. Null for any other grid.</summary>
    public static CellGrid? Activity(CellGrid source)
    {
        if (source.Rows == 0 || source[0, 1] is not "Header")
            return null;
        var lines = Enumerable.Range(0, source.Rows).Select(row => (Line: source.Line(row), Cells: source.Row(row))).ToList();
        var header = lines.FindIndex(line => line.Cells is ["Open Positions", "Header", ..]);
        if (header < 0)
            return null;
        string? Fact(string name) => lines.Select(line => line.Cells).FirstOrDefault(cells => cells is [_, "Data", var field, _] && field == name)?[3];

        var grid = new CellGrid(source.Path, source.Stem, "Interactive Brokers' activity statement", source.Separator);
        AddRow(grid, 1, ["As of", Fact("Period")]);
        AddRow(grid, lines[header].Line, [.. ActivityFields, "Base Currency"]);
        var headings = lines[header].Cells;
        foreach (var (line, cells) in lines.Where(line => line.Cells is ["Open Positions", "Header" or "Data", ..]))
        {
            if (cells[1] == "Header")
                headings = cells;
            else
                AddRow(grid, line, [.. ActivityFields.Select(field => cells.ElementAtOrDefault(Array.IndexOf(headings, field))), Fact("Base Currency")]);
        }

        var balances = lines.FindAll(line => line.Cells is ["Cash Report", "Data", "Ending Cash", _, _, ..]);
        foreach (var (line, cells) in balances)
        {
            if (CashCurrency(cells[3], balances.Count, Fact("Base Currency")) is { } currency)
                AddRow(grid, line, [currency, "Cash", currency, cells[4]]);
        }

        return grid;
    }

    // The summary in base currency repeats the other balances, if there are any.
    private static string? CashCurrency(string? stated, int balances, string? baseCurrency) =>
        stated?.Length == 3 ? stated : (balances == 1 ? baseCurrency : null);

    private static XDocument Document(SourceFile file)
    {
        try
        {
            using var reader = XmlReader.Create(new MemoryStream(file.Read()), new() { DtdProcessing = DtdProcessing.Prohibit });
            return XDocument.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException failure)
        {
            throw new InputException(new Place(file.Path, failure.LineNumber > 0 ? failure.LineNumber : null), "it is not whole XML. Download it again.");
        }
    }

    private static int LineOf(XElement element) => ((IXmlLineInfo)element).LineNumber;

    private static void AddRow(CellGrid grid, int line, string?[] cells)
    {
        foreach (var cell in cells)
            grid.Add(cell, line);
        grid.EndRow(line);
    }
}
