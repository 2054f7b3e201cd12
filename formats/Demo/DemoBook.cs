using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Formats.Demo;

/// <summary>The size of a generated firm.</summary>
internal sealed record DemoSize(int Portfolios, int Positions, int Factors);

/// <summary>Writes a made-up firm on a simulated market, as a book folder.</summary>
internal static class DemoBook
{
    public const string Description = "Simulated data: a made-up firm on a made-up market.";

    private const string Portfolios = """
        portfolio,parent,limit
        Firm,,1500000
        Equities,Firm,1100000
        Europe,Equities,420000
        America,Equities,700000
        Japan,Equities,250000
        Rates,Firm,400000
        Euro Rates,Rates,250000
        Dollar Rates,Rates,300000
        Credit,Firm,150000
        Alternatives,Firm,300000
        Options,Firm,200000
        Treasury,Firm,100000

        """;

    private const string OtherInstruments = """
        EUR-2030,bond,EUR,,Government,2.5,2030-06-15,1,,,,,,,,
        EUR-2040,bond,EUR,,Government,3,2040-02-15,1,,,,,,,,
        USD-2028,bond,USD,,Government,3.75,2028-11-15,2,,,,,,,,
        USD-2034,bond,USD,,Government,4,2034-08-15,2,,,,,,,,
        EUR-SWAP-2034,swap,EUR,,Government,2.6,2034-12-31,1,,pay,,,,,,
        USD-FORWARD,fx-forward,USD,,Cash,,2025-06-30,,,,EUR,,,,0.92,
        EUROPE-FUTURE,future,EUR,,Index,,2025-03-21,,,,,EUROPE50,10,,,
        AMERICA-FUTURE,future,USD,,Index,,2025-03-21,,,,,AMERICA500,50,,,
        AMERICA-PUT,option,USD,,Index,,2025-06-20,,,,,AMERICA500,100,put,4800,VOL:AMERICAVOL
        AMERICA-CALL,option,USD,,Index,,2025-06-20,,,,,AMERICA500,100,call,5300,VOL:AMERICAVOL
        METAL,commodity,USD,,Metals,,,,,,,,,,,
        OIL,commodity,USD,,Energy,,,,,,,,,,,
        COIN,crypto,USD,,Crypto,,,,,,,,,,,
        EUR-CASH,cash,EUR,,Cash,,,,,,,,,,,
        USD-CASH,cash,USD,,Cash,,,,,,,,,,,

        """;

    private const string CreditInstruments = """
        LARCH-2029,bond,EUR,,Industrials,4.25,2029-09-20,1,101.5,,,,,,,,IG,,,
        BIRCH-2031,bond,EUR,,Financials,3.875,2031-04-15,1,100.4,,,,,,,,IG,30E/360,,
        ROWAN-2030,bond,EUR,,Energy,6.5,2030-03-01,2,101.25,,,,,,,,HY,30E/360,2027-03-01@103.25;2028-03-01@101.625;2029-03-01@100,
        YEW-2029,bond,EUR,,Financials,5.75,2029-10-15,2,96.8,,,,,,,,HY,30E/360,,
        HAZEL-2028,frn,EUR,,Health,,2028-05-20,4,100.1,,,,,,,,IG,,,1.05

        """;

    private const string OtherPositions = """
        America,AMERICA-FUTURE,-10
        Euro Rates,EUR-2030,14000000
        Euro Rates,EUR-2040,9000000
        Euro Rates,LARCH-2029,4000000
        Euro Rates,EUR-SWAP-2034,6000000
        Dollar Rates,USD-2028,12000000
        Dollar Rates,USD-2034,10000000
        Dollar Rates,USD-FORWARD,-18000000
        Credit,BIRCH-2031,3000000
        Credit,ROWAN-2030,2000000
        Credit,YEW-2029,1500000
        Credit,HAZEL-2028,2500000
        Alternatives,METAL,1500
        Alternatives,OIL,25000
        Alternatives,COIN,15
        Options,AMERICA-PUT,-25
        Options,AMERICA-CALL,-25
        Treasury,EUR-CASH,8000000
        Treasury,USD-CASH,2500000

        """;

    private static readonly DateOnly LastDay = new(2024, 12, 31);
    private static readonly string[] Sectors = ["Technology", "Financials", "Health", "Industrials", "Consumer", "Energy"];
    private static readonly string[] Tenors = ["3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"];

    private static readonly (string Portfolio, string Index, string Currency, double Level, double Price, string[] Stocks)[] Regions =
    [
        ("Europe", "EUROPE50", "EUR", 4500, 60, ["ALDER", "BIRCH", "HAZEL", "LARCH", "LINDEN", "ROWAN", "WILLOW", "YEW"]),
        ("America", "AMERICA500", "USD", 5000, 90, ["ASPEN", "CEDAR", "HICKORY", "JUNIPER", "MAPLE", "REDWOOD", "SEQUOIA", "TUPELO"]),
        ("Japan", "JAPAN200", "JPY", 30000, 5000, ["GINKGO", "HINOKI", "KEYAKI", "SUGI"]),
    ];

    /// <summary>A firm with some of each kind of instrument.</summary>
    public static void Write(string folder)
    {
        var market = new SimulatedMarket(new(2015, 1, 1), LastDay);
        List<(string, double[])> prices = [];
        var instruments = "id,type,currency,index,sector,coupon,maturity,frequency,price,side,counterCurrency,underlying,multiplier,right,strike,volatility\n";
        var positions = "portfolio,instrument,quantity\n";
        foreach (var (portfolio, index, currency, level, price, stocks) in Regions)
        {
            var moves = market.Moves(index, 0.0105, currency == "JPY" ? 0.6 : 0.88);
            prices.Add((index, SimulatedMarket.Prices(moves, level)));
            foreach (var (i, stock) in stocks.Index())
            {
                prices.Add((stock, market.Stock(stock, moves, 1.4 - (0.1 * i), price * (1 + (0.25 * i)))));
                instruments += $"{stock},equity,{currency},{index},{Sectors[i % Sectors.Length]},,,,,,,,,,,\n";
                var quantity = i == stocks.Length - 1 ? -6000 : 90_000 / (i + 1) / 500 * 500;
                positions += string.Create(CultureInfo.InvariantCulture, $"{portfolio},{stock},{quantity}\n");
            }
        }

        foreach (var (name, size, correlation, level) in new[] { ("METAL", 0.009, -0.1, 2400), ("OIL", 0.02, 0.4, 75), ("COIN", 0.035, 0.3, 60_000) })
            prices.Add((name, SimulatedMarket.Prices(market.Moves(name, size, correlation), level)));
        WriteSeries(folder, "prices/simulated.csv", market, prices);
        var dollar = SimulatedMarket.Prices(market.Moves("EURUSD", 0.004, 0.15), 1.08, drift: 0);
        var yen = SimulatedMarket.Prices(market.Moves("EURJPY", 0.005, 0.3), 155, drift: 0);
        WriteSeries(folder, "fx/simulated.csv", market, [("EURUSD", dollar), ("EURJPY", yen)]);
        WriteSeries(folder, "vols/simulated.csv", market, [("AMERICAVOL", market.Volatility("AMERICAVOL"))]);
        var years = Array.ConvertAll(Tenors, tenor => Tenor.TryParse(tenor)!.Value.Years);
        foreach (var (currency, level) in new[] { ("EUR", 2.6), ("USD", 3.9) })
            WriteSeries(folder, $"curves/{currency}.csv", market, [.. Tenors.Zip(market.Curve(currency, level, years))]);
        WriteSeries(folder, "spreads/simulated.csv", market, [("IG", market.Spread("IG", 1.1)), ("HY", market.Spread("HY", 3.6))]);
        var lines = (instruments + OtherInstruments).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var widened = lines.Select((line, i) => line + (i == 0 ? ",spread,dayCount,calls,margin\n" : ",,,,\n"));
        WriteBook(folder, [.. widened, CreditInstruments], [positions + OtherPositions], [Portfolios]);
    }

    /// <summary>A firm of stock portfolios in desks of a hundred, for trying RiskGrid at scale.</summary>
    public static void Write(string folder, DemoSize size)
    {
        var market = new SimulatedMarket(new(2019, 1, 1), LastDay);
        var moves = market.Moves("INDEX", 0.0105, 0.9);
        string[] stocks = [.. Enumerable.Range(1, size.Factors).Select(i => $"S{i:00000}")];
        WriteSeries(folder, "prices/index.csv", market, [("INDEX", SimulatedMarket.Prices(moves, 5000))]);
        (string, double[]) Stock((int Index, string Name) stock) => (stock.Name, market.Stock(stock.Name, moves, 0.6 + (stock.Index % 10 * 0.1), 100));
        Parallel.ForEach(
            stocks.Index().Chunk(250).Index(),
            file => WriteSeries(folder, $"prices/stocks-{file.Index + 1}.csv", market, [.. file.Item.Select(Stock)]));

        // Each portfolio holds about a million per position, and has a limit that a few will exceed.
        var random = RandomStreams.For(1, "positions");
        var each = size.Positions / size.Portfolios;
        var positions = Enumerable.Range(0, size.Portfolios).SelectMany(portfolio =>
        {
            var first = random.Next(stocks.Length);
            var count = each + (portfolio < size.Positions % size.Portfolios ? 1 : 0);
            string Spaced(int i) => stocks[(first + (int)((long)i * stocks.Length / count)) % stocks.Length];
            return Enumerable.Range(0, count).Select(i => $"P{portfolio + 1:00000},{Spaced(i)},{random.Next(-30, 170) * 100}\n");
        });
        var desks = Enumerable.Range(0, (size.Portfolios + 99) / 100).Select(desk => $"Desk {desk + 1:000},Firm,\n");
        long Limit() => (each * random.Next(16, 40) * 1000L) + 20_000;
        var leaves = Enumerable.Range(0, size.Portfolios).Select(portfolio => $"P{portfolio + 1:00000},Desk {(portfolio / 100) + 1:000},{Limit()}\n");
        WriteBook(
            folder,
            stocks.Select((stock, i) => $"{stock},equity,EUR,INDEX,{Sectors[i % Sectors.Length]}\n").Prepend("id,type,currency,index,sector\n"),
            positions.Prepend("portfolio,instrument,quantity\n"),
            ["portfolio,parent,limit\nFirm,,\n", .. desks, .. leaves]);
    }

    // The settings come last, so that a folder with them is a whole demo.
    private static void WriteBook(string folder, IEnumerable<string> instruments, IEnumerable<string> positions, IEnumerable<string> portfolios)
    {
        Save("instruments.csv", instruments);
        Save("positions.csv", positions);
        Save("portfolios.csv", portfolios);
        Save("book.json", [$"{{\n  \"baseCurrency\": \"EUR\",\n  \"description\": \"{Description}\"\n}}\n"]);

        void Save(string name, IEnumerable<string> lines)
        {
            using var file = File.CreateText(Path.Combine(folder, name));
            foreach (var line in lines)
                file.Write(line);
        }
    }

    private static void WriteSeries(string folder, string name, SimulatedMarket market, List<(string Name, double[] Values)> series)
    {
        var path = Path.Combine(folder, "market", name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllLines(path, market.Dates
            .Select((date, t) => $"{date:O},{string.Join(',', series.Select(one => one.Values[t].ToString("G6", CultureInfo.InvariantCulture)))}")
            .Prepend($"date,{string.Join(',', series.Select(one => one.Name))}"));
    }
}
