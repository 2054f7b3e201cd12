using System.Globalization;

namespace RiskGrid.Testing;

/// <summary>The reference firm as it stood on Friday 2024-01-26, and the downloads of each day of the next week.</summary>
internal sealed class Week : IDisposable
{
    public static readonly string[] Days = ["2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"];

    private readonly TempFolder folder = new();

    public Week()
    {
        var market = Shared.Path("markets/world");
        foreach (var file in Directory.GetFiles(market, "*.csv", SearchOption.AllDirectories))
        {
            var within = Path.GetRelativePath(market, file);
            var lines = File.ReadAllLines(file);
            bool IsBefore(string line) => string.CompareOrdinal(line, "2017") > 0 && string.CompareOrdinal(line, Days[0]) < 0;
            folder.Write($"firm/market/{within}", string.Join('\n', [lines[0], .. lines.Where(IsBefore)]));
            foreach (var day in Days.Where(day => lines.Any(line => line.StartsWith(day, StringComparison.Ordinal))))
                folder.Write($"{day}/{within}", string.Join('\n', [lines[0], .. lines.Where(line => line.StartsWith(day, StringComparison.Ordinal))]));
        }

        string Text(string name) => File.ReadAllText(Shared.Path($"books/firm/{name}.csv")).TrimEnd();
        folder.Write("firm/instruments.csv", $"{Text("instruments")}\nBUND-2024,bond,EUR,,2,2024-01-31,1,Government");
        folder.Write(
            "firm/positions.csv", $"{Text("positions")}\nEuro Rates,BUND-2024,1000000{new string(',', Text("positions").Split('\n')[0].Count(',') - 2)}");
        folder.Write("firm/portfolios.csv", Text("portfolios"));
        folder.Write("firm/book.json", """{ "baseCurrency": "EUR", "asOf": "2024-01-26" }""");
    }

    public string this[string name] => folder[name];

    public string Write(string name, string text) => folder.Write(name, text);

    /// <summary>A file with one close of a day, multiplied.</summary>
    public string OneClose(string day, string series, double factor)
    {
        var lines = Directory.GetFiles(folder[$"{day}/prices"]).Select(File.ReadAllLines).First(file => file[0].Split(',').Contains(series));
        var close = double.Parse(lines[1].Split(',')[Array.IndexOf(lines[0].Split(','), series)], CultureInfo.InvariantCulture);
        return Write($"downloads/{series}.csv", string.Create(CultureInfo.InvariantCulture, $"Date,Close\n{day},{close * factor}"));
    }

    public void Dispose() => folder.Dispose();
}
