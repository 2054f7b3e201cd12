using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>The prices of listed options on one day: the middle of bid and ask, or in a file without those, the last price.</summary>
/// <param name="Date">Null if the file doesn't say.</param>
/// <param name="Prices">By the id of each one's symbol.</param>
internal sealed partial record OptionChain(string Path, DateOnly? Date, Dictionary<string, (OptionSymbol Symbol, double Price)> Prices)
{
    public const string Folder = "options";

    private static readonly Heading Symbol = new("symbol", "calls", "puts", "contractsymbol", "contractname", "contract", "optionsymbol", "id", "instrument");
    private static readonly Heading Bid = new("bid", "bidprice");
    private static readonly Heading Ask = new("ask", "askprice", "offer");
    private static readonly Heading Last = new("price", "last", "lastprice", "lastsale", "mark", "mid", "close");

    /// <summary>Reads Cboe's quote table, with calls and puts side by side, or any table with a column of listed symbols.</summary>
    public static OptionChain Read(SourceFile file, ReadSettings settings)
    {
        foreach (var grid in GridReader.Read(file, settings))
        {
            foreach (var header in Enumerable.Range(0, Math.Min(grid.Rows, 20)).Where(row => grid.Row(row).Any(cell => Symbol.Matches(cell))))
            {
                var table = new Table(grid, header, grid.Row(header), [.. Enumerable.Range(header + 1, grid.Rows - header - 1)], settings);
                if (Quotes(table) is { Count: > 0 } prices)
                    return new(file.Path, DateAbove(grid, header), prices);
            }
        }

        throw new InputException(
            new Place(file.Path), "it is no option chain. It needs a column of symbols like SPY231117P00450000, and a bid and an ask, or a price.");
    }

    private static Dictionary<string, (OptionSymbol, double)> Quotes(Table table)
    {
        Dictionary<string, (OptionSymbol, double)> prices = [];
        var problems = new ProblemList();
        int[] sides = [.. Enumerable.Range(0, table.Headings.Length).Where(column => Symbol.Matches(table.Headings[column]))];
        foreach (var (side, column) in sides.Index())
        {
            OptionSymbol?[] symbols = [.. Enumerable.Range(0, table.Count).Select(row => OptionSymbol.Parse(table.Text(row, column)))];
            if (Array.TrueForAll(symbols, symbol => symbol is null))
                continue;

            // Beside another side, its own columns are the next ones.
            int Find(Heading heading) => Array.FindIndex(table.Headings, side == 0 ? 0 : column, cell => heading.Matches(cell));
            int[] quoted = Find(Bid) >= 0 && Find(Ask) >= 0 ? [Find(Bid), Find(Ask)] : [Find(Last), Find(Last)];
            if (quoted[0] < 0)
                continue;
            var numbers = new NumberColumns(table, quoted);
            var bids = numbers.Read(quoted[0], problems);
            var asks = quoted[0] == quoted[1] ? bids : numbers.Read(quoted[1], problems);
            foreach (var (row, symbol) in symbols.Index().Where(entry => entry.Item is not null && asks[entry.Index] > 0))
            {
                if (bids[row] >= 0 && bids[row] <= asks[row])
                    prices[symbol!.Id] = (symbol, (bids[row] + asks[row]) / 2);
            }
        }

        problems.ThrowIfAny();
        return prices;
    }

    private static DateOnly? DateAbove(CellGrid grid, int header) => Enumerable.Range(0, header)
        .SelectMany(row => WrittenDate().Matches(string.Join(", ", grid.Row(row))))
        .Select(match => DateText.Parse(match.Value, DateOrder.Mdy))
        .FirstOrDefault(date => date is not null);

    [GeneratedRegex(@"\b[A-Z][a-z]{2,8} [0-9]{1,2},? [0-9]{4}\b|\b[0-9]{4}-[0-9]{2}-[0-9]{2}\b")]
    private static partial Regex WrittenDate();
}
