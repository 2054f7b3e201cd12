using System.Globalization;
using MathNet.Numerics.Statistics;
using RiskGrid.Embedded;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Cli.Tests;

/// <summary>Real bonds against their vendors' figures and against what happened, and books of bonds as users write them.</summary>
public class CreditTests
{
    private static string Usd => Shared.Path("markets/usd");

    [Fact]
    public async Task Yields_and_accrued_interest_match_the_vendors()
    {
        var quotes = Rows("reference/bond-quotes.csv");
        using var folder = Book(File.ReadAllText(Shared.Path("reference/bond-quotes.csv")), quotes[0]["id"]);
        var prices = await Riskgrid.Prices($"{folder.Path} --market {Usd} --as-of 2023-04-14");
        var matching = quotes.Count(quote => Math.Abs((double)prices[quote["id"]]["yield"] - Number(quote["vendorYield"])) <= 0.005
            && Math.Abs((double)prices[quote["id"]]["accrued"] - Number(quote["vendorAccrued"])) <= 0.002);
        Assert.InRange(matching, 0.97 * quotes.Count, quotes.Count);
    }

    [Fact]
    public async Task Index_ratios_match_those_of_TIPS()
    {
        var tips = Rows("reference/treasury_quotes_crsp_2024-12-31.xlsx").FindAll(row => row.GetValueOrDefault("TDIDXRATIO") is [_, ..]);
        var lines = tips.Select(row => $"T{row["TCUSIP"]},linker,USD,{row["TCOUPRT"]},{row["TMATDT"]},2,{row["TDATDT"]},CPI,2024-12-31");
        using var folder = Book(
            string.Join('\n', ["id,type,currency,coupon,maturity,frequency,issue,reference,settlement", .. lines]), $"T{tips[0]["TCUSIP"]}");
        var prices = await Riskgrid.Prices($"{folder.Path} --market {Usd}");
        Assert.Equal(53, tips.Count);
        Assert.InRange(tips.Count(row => Math.Abs((double)prices[$"T{row["TCUSIP"]}"]["indexRatio"] - Number(row["TDIDXRATIO"])) <= 1e-5), 51, 53);
    }

    [Fact]
    public async Task A_bond_funds_file_runs_as_it_comes_with_the_funds_durations()
    {
        var line = $"{Shared.Path("exports/holdings/ishares-LQD.csv")} --market {Usd} --spread IG";
        var bonds = Rows("exports/holdings/ishares-LQD.csv").FindAll(row => row.GetValueOrDefault("Asset Class") == "Fixed Income");
        var prices = await Riskgrid.Prices(line);
        var agreeing = bonds.Count(bond => Math.Abs((double)prices[bond["ISIN"]]["duration"] - Number(bond["Mod. Duration"])) <= 0.1);
        Assert.InRange(agreeing, 0.88 * bonds.Count, bonds.Count);

        var run = await Riskgrid.Run($"run {line} --format json");
        Close.Relative(bonds.Sum(bond => Number(bond["Market Value"])), (double)run.Json["portfolios"][0]["bonds"]["value"], 2e-4);
        Assert.Contains("semi-annual coupons on 30/360", run.Errors);
        Assert.Contains("settlement on 2025-12-18", run.Errors);
    }

    [Fact]
    public async Task The_high_yield_book_loses_what_the_fund_did()
    {
        await using var grid = await EmbeddedGrid.StartAsync();
        var book = Shared.Book("high-yield");
        await grid.Client.LoadAsync("hy", book);
        var risk = (await grid.Client.RunAsync("hy")).Portfolios[0];
        Close.Relative(14_770.9e6, risk.Value, 1e-3);
        Close.Relative(-6_475_401, risk.SpreadPv01, 1e-3);

        var stress = await grid.Client.StressAsync("hy");
        double Share(string name) => stress.Scenarios.Single(scenario => scenario.Name == name).Portfolios[0].Pnl / risk.Value;
        Close.Absolute(-0.240, Share("Lehman"), 0.002);
        Close.Absolute(-0.232, Share("March 2020"), 0.002);

        var history = await grid.Client.PnlHistoryAsync("hy", new() { AllDays = true });
        var fund = book.Market.Single(series => series.Id == "HYG");
        double Price(DateOnly date) => fund.Values.Span[fund.Dates.Span.BinarySearch(date) is var found && found < 0 ? ~found - 1 : found];
        var weeks = history.Dates.Zip(history.Portfolios[0].Pnl).Where(day => day.First.Year >= 2019).GroupBy(day => day.First.DayNumber / 7).ToList();
        var returns = weeks.Select(week => (Price(week.Last().First) / Price(week.First().First.AddDays(-1))) - 1);
        Close.Absolute(0.91, Correlation.Pearson(weeks.Select(week => week.Sum(day => day.Second)), returns), 0.005);
    }

    [Fact]
    public async Task In_stress_a_stand_in_has_a_beta_over_years()
    {
        var line = $"stress {Shared.Path("books/firm")} --episode Lehman --format json";
        static string Worst(Outcome outcome) => (string)outcome.Json["scenarios"][0]["portfolios"][0]["worst"][0]["instrument"];
        Assert.NotEqual("META", Worst(await Riskgrid.Run(line)));
        Assert.Equal("META", Worst(await Riskgrid.Run($"{line} --revaluation full")));
    }

    [Fact]
    public async Task Overlapping_changes_give_the_quantile_of_the_real_ten_day_moves()
    {
        using var folder = Book("id,type,currency\nALDER,equity,EUR", "ALDER");
        var line = $"run {folder.Path} --market {Riskgrid.Demo}/market --horizon 10 --model hs:horizon=overlap,window=500,quantile=order --format json";
        var prices = Simulated.Firm.Market.Single(series => series.Id == "ALDER").Values.ToArray();
        var moves = prices.Zip(prices.Skip(10), (from, to) => (to / from) - 1).TakeLast(500).Order().ToList();
        var run = await Riskgrid.Run(line);
        Close.Relative(-100 * prices[^1] * moves[4], (double)run.Json["portfolios"][0]["var"], 1e-10);
        Assert.DoesNotContain("√", run.Errors);
    }

    [Fact]
    public async Task Spreads_are_shocked_grouped_and_hedged_and_issuers_default()
    {
        var credit = (await Riskgrid.Run("run DEMO --portfolio Credit --by factor-type --format json")).Json["portfolios"][0];
        Assert.Contains("credit", credit["groups"].AsArray().Select(group => (string)group["name"]));
        var stress =
            (await Riskgrid.Run("stress DEMO --portfolio Credit --shock SPREAD:HY=0.01bp --shock SPREAD:IG=0.0001% --recovery 25% --format json")).Json;
        Close.Relative((double)credit["spreadPv01"] / 100, (double)stress["scenarios"][0]["portfolios"][0]["pnl"], 1e-4);
        Assert.Equal("BIRCH-2031", (string)stress["defaults"][0]["issuer"]);
        Close.Relative((double)credit["positions"][0]["value"] - 750_000, (double)stress["defaults"][0]["loss"], 1e-12);
        Assert.Contains("SPREAD:HY", (await Riskgrid.Run("hedge DEMO --portfolio Credit --minimise --format json")).Json["candidates"].ToJsonString());
    }

    [Fact]
    public async Task Second_curves_spread_curves_and_FREDs_names_are_read()
    {
        using var folder = Book(
            """
            id,type,currency,coupon,maturity,frequency,side,curve,spread,issue,reference
            SWAP,swap,USD,4,2029-01-02,1,pay,SOFR,,,
            CORP,bond,USD,5,2027-01-02,2,,,BBB,,
            JUNK,bond,USD,8,2027-01-02,2,,,BAMLH0A0HYM2,,
            TIPS,linker,USD,1,2030-01-15,2,,,,2024-01-01,CPI
            """,
            "SWAP", "CORP", "JUNK", "TIPS");
        void Series(string file, string headings, string values) =>
            folder.Write($"market/{file}", $"date,{headings}\n2024-01-01,{values}\n2024-01-02,{values}");
        Series("curves/USD.csv", "1Y,10Y", "4,4");
        Series("curves/USD-SOFR.csv", "1Y,10Y", "3,3");
        Series("spreads/BBB.csv", "1Y,5Y", "1,2");
        Series("spreads/BAMLH0A0HYM2.csv", "BAMLH0A0HYM2", "3.5");
        Series("real/DFII10.csv", "DFII10", "2");
        folder.Write("market/fixings/CPIAUCNS.csv", "DATE,CPIAUCNS\n2023-10-01,300\n2023-11-01,331");
        var prices = await Riskgrid.Prices(folder.Path);
        Close.Absolute(3.5, (double)prices["JUNK"]["spread"], 1e-9);
        Close.Absolute(2, (double)prices["TIPS"]["yield"], 0.01);
        Close.Relative(301.0 / 300, (double)prices["TIPS"]["indexRatio"], 1e-12);
        Assert.InRange((double)prices["SWAP"]["value"], -4.5, -4.2);

        async Task<string[]> Losers(string shock) => [.. (await Riskgrid.Run($"stress {folder.Path} --shock {shock} --format json"))
            .Json["scenarios"][0]["portfolios"][0]["worst"].AsArray().Select(position => (string)position["instrument"])];
        Assert.Equal(["SWAP"], await Losers("RATE:USD=-10bp"));
        Assert.Empty(await Losers("RATE:USD-SOFR=10bp"));
        Assert.Equal(["CORP"], await Losers("SPREAD:BBB=10bp"));
        Assert.Equal(["TIPS"], await Losers("REAL:USD=10bp"));
    }

    [Fact]
    public async Task Faulty_terms_are_placed_and_a_tag_of_a_terms_name_stays_a_tag()
    {
        using var folder = Book(
            """
            id,type,currency,coupon,maturity,frequency,dayCount,issue,firstCoupon,calls,margin
            A,bond,EUR,5,2030-01-15,2,30/306,,,,
            B,bond,EUR,5,2030-01-15,2,30/360,2021-01-15,2020-07-15,,
            C,bond,EUR,5,2030-01-15,2,ACT/ACT,,,2031-01-15@100,
            D,frn,EUR,,2030-01-15,4,,,,,
            """,
            "A", "B", "C", "D");
        var line = $"run {folder.Path} --market {Riskgrid.Demo}/market";
        var errors = (await Riskgrid.Run(line)).Errors;
        foreach (var place in new[] { "line 2, column \"dayCount\"", "line 3, column \"issue\"", "line 4, column \"calls\"", "line 5, column \"margin\"" })
            Assert.Contains($"instruments.csv, {place}", errors);

        var rows = "ABCD".Select(id => $"{id},bond,EUR,5,2030-01-15,2,Senior,wide");
        folder.Write("instruments.csv", string.Join('\n', ["id,type,currency,coupon,maturity,frequency,issue,spread", .. rows]));
        var tagged = (await Riskgrid.Run($"{line} --by issue --format json")).Json["portfolios"][0];
        Assert.Equal("Senior", (string)tagged["groups"][0]["name"]);
    }

    private static TempFolder Book(string instruments, params string[] held)
    {
        var folder = new TempFolder();
        folder.Write("instruments.csv", instruments);
        folder.Write("positions.csv", string.Join('\n', ["instrument,quantity", .. held.Select(id => $"{id},100")]));
        return folder;
    }

    private static double Number(string text) => double.Parse(text, NumberStyles.Any, CultureInfo.InvariantCulture);

    private static List<Dictionary<string, string>> Rows(string path)
    {
        var grid = GridReader.Read(SourceFile.OnDisk(Shared.Path(path)), new())[0];
        return [.. Enumerable.Range(1, grid.Rows - 1).Select(row => grid.Row(0).Zip(grid.Row(row)).ToDictionary())];
    }
}
