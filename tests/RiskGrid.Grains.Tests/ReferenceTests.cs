using System.Globalization;
using RiskGrid.Analytics.Volatility;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Grains.Tests;

/// <summary>The grid against the answers of a separate implementation, on real market data.</summary>
public class ReferenceTests
{
    private const string Fund = "stocks-and-bonds";

    [Theory]
    [InlineData("firm", "run-firm", Mapping.Own)]
    [InlineData(Fund, "run-stocks-and-bonds", Mapping.Own)]
    [InlineData(Fund, "run-stocks-and-bonds-index-mapping", Mapping.Index)]
    public async Task A_run_matches_every_figure(string book, string name, Mapping mapping)
    {
        var (reference, run) = (Shared.Reference(name), await TestGrid.Client.RunAsync(await SharedBook(book), new() { Mapping = mapping }));
        Assert.Equal((string)reference["asOf"], $"{run.AsOf:O}");
        Assert.Equal(reference["portfolios"].AsArray().Count, run.Portfolios.Count);
        foreach (var expected in reference["portfolios"].AsArray())
        {
            var (actual, var) = (run.Portfolios.Single(portfolio => portfolio.Id == (string)expected["id"]), (double)expected["var"]);
            Close.Relative((double)expected["value"], actual.Value, 1e-7);
            Close.Relative(var, actual.Var, 1e-7);
            Close.Relative((double)expected["es"], actual.Es, 1e-7);
            Assert.Equal(expected["factors"].AsArray().Select(factor => (string)factor["id"]).Order(), actual.Factors.Select(factor => factor.Id).Order());
            foreach (var factor in expected["factors"].AsArray())
            {
                // The reference's marginals are finite differences, good to 1e-6 of VaR.
                var found = actual.Factors.Single(row => row.Id == (string)factor["id"]);
                Close.Relative((double)factor["exposure"], found.Exposure, 1e-7, found.Id);
                Close.Absolute((double)factor["componentVar"], found.ComponentVar, 1e-6 * var, found.Id);
                Close.Absolute((double)factor["marginalVar"], found.MarginalVar, 1e-6 * var / Math.Abs(found.Exposure), found.Id);
            }
        }

        foreach (var (instrument, beta) in reference["betas"]?.AsObject() ?? [])
            Close.Relative((double)beta, run.Portfolios[0].Positions.Single(position => position.Instrument == instrument).Beta, 1e-7, instrument);
    }

    [Fact]
    public async Task The_what_if_and_the_hedges_match()
    {
        var (reference, book) = (Shared.Reference("whatif-and-hedge-stocks-and-bonds"), await SharedBook(Fund));
        var trades = reference["whatIf"]["trades"].AsObject().ToDictionary(trade => trade.Key, trade => (double)trade.Value);
        var change = (await TestGrid.Client.WhatIfAsync(book, new() { Trades = trades })).Portfolios[0];
        Close.Relative((double)reference["whatIf"]["before"], change.Before.Var, 1e-7);
        Close.Relative((double)reference["whatIf"]["after"], change.After.Var, 1e-7);
        foreach (var expected in reference["hedges"].AsArray())
        {
            var hedge = await TestGrid.Client.HedgeAsync(book, new() { With = [(string)expected["with"]], Limit = (double)expected["limit"] });
            Assert.Equal((bool)expected["reached"], hedge.Reached);
            Assert.True(hedge.After.Var < hedge.Before.Var);
            if (hedge.Reached)
                Close.Relative((double)expected["amount"], hedge.Trades.Single().Amount, 1e-7);
        }
    }

    [Fact]
    public async Task Every_model_matches()
    {
        var book = await SharedBook(Fund);
        foreach (var expected in Shared.Reference("models-stocks-and-bonds")["models"].AsArray())
        {
            var model = (string)expected["model"];
            var risk = await Top(book, new() { Model = model, Confidence = new((double)expected["confidence"]) });
            var tolerance = model == "sgt" ? 1e-2 : model.Contains("garch") || model.Contains("gjr") ? 1e-3 : 1e-7;
            Close.Relative((double)expected["var"], risk.Var, tolerance, model);
            if (expected["es"] is { } es)
                Close.Relative((double)es, risk.Es, tolerance, model);
        }
    }

    [Fact]
    public async Task Garch_fits_reach_the_reference_likelihoods()
    {
        var pnl = (await TestGrid.Client.PnlHistoryAsync(await SharedBook(Fund), new() { Model = "normal:vol=garch" })).Portfolios[0].Pnl.ToArray();
        (string, IVarianceRecursion)[] recursions = [("garch", new Garch(false)), ("gjr", new Garch(true)), ("egarch", new Egarch())];
        foreach (var (name, recursion) in recursions)
        {
            var (track, expected) = (new GarchTrack(recursion, pnl, 1000), (double)Shared.Reference("models-stocks-and-bonds")["logLikelihood"][name]);
            track.At(1000);
            Assert.InRange(track.LogLikelihood, expected - 1e-4, expected + 0.01);
        }
    }

    [Fact]
    public async Task The_backtest_matches_its_statistics_and_every_day()
    {
        var reference = Shared.Reference("backtest-stocks-and-bonds")["models"].AsArray();
        string[] models = [.. reference.Select(model => (string)model["model"])];
        var request = new BacktestRequest { From = new(2013, 2, 11), To = new(2023, 1, 27), Models = models, Daily = true };
        var backtest = await TestGrid.Client.BacktestAsync(await SharedBook(Fund), request);
        var daily = GridReader.Read(SourceFile.OnDisk(Shared.Path("reference/backtest-stocks-and-bonds-daily.csv")))[0];
        foreach (var expected in reference)
        {
            var actual = backtest.Results.Single(result => result.Model == (string)expected["model"]);
            Assert.Equal(((int)expected["observations"], (int)expected["breaches"]), (actual.Observations, actual.Breaches));
            var tests = new[] { ("kupiec", actual.Kupiec), ("independence", actual.Independence), ("conditionalCoverage", actual.ConditionalCoverage) };
            foreach (var (name, test) in tests)
            {
                Close.Relative((double)expected[name]["statistic"], test.Statistic, 1e-7, $"{actual.Model} {name}");
                Close.Relative((double)expected[name]["pValue"], test.PValue, 1e-7, $"{actual.Model} {name}");
            }

            Assert.All(expected["bcpPValues"].AsArray().Zip(actual.BcpPValues), lag => Close.Relative((double)lag.First, lag.Second, 1e-7, actual.Model));
            var column = Array.IndexOf(daily.Row(0), actual.Model);
            foreach (var (t, day) in actual.Daily.Index())
            {
                // The file has four decimals.
                Assert.Equal(daily[t + 1, 0].ToString(), $"{day.Date:O}");
                Close.Absolute(double.Parse(daily[t + 1, 1], CultureInfo.InvariantCulture), day.Pnl, 5.1e-5);
                Close.Absolute(
                    double.Parse(daily[t + 1, column], CultureInfo.InvariantCulture), day.Var, Math.Max(5.1e-5, 1e-7 * day.Var), $"{actual.Model} {day.Date}");
            }
        }
    }

    [Theory]
    [InlineData("hs:window=1000", 2020, 32)] // Kauhanen 2021 (LUT)
    [InlineData("hs:window=500", 2020, 23)]
    [InlineData("hs:window=250", 2020, 21)]
    [InlineData("hs:window=125", 2020, 16)]
    [InlineData("hs:window=1000", 2019, 9)]
    [InlineData("hs:window=1000", 2018, 26)]
    [InlineData("hs:window=1000", 2017, 3)]
    [InlineData("hs:window=1000", 2016, 11)]
    [InlineData("hs:window=1000", 2015, 16)]
    [InlineData("kde:window=1000", 2020, 30)]
    [InlineData("kde:window=500", 2020, 22)]
    [InlineData("kde:window=250", 2020, 20)]
    [InlineData("kde:window=125", 2020, 16)]
    public async Task Published_breaches_of_the_index(string model, int year, int breaches)
    {
        var backtest = await TestGrid.Client.BacktestAsync(
            await SharedBook("spx"), new() { Model = model, Confidence = new(0.95), From = new(year, 1, 1), To = new(year, 12, 31) });
        Assert.Equal(breaches, backtest.Results[0].Breaches);
        Assert.True(year != 2020 || backtest.Results[0].Observations == 253);
    }

    [Theory]
    [InlineData("RATE:EUR:2Y", -23.28)] // Celestine (ISCTE), on another curve
    [InlineData("RATE:EUR:3Y", -50.91)]
    [InlineData("RATE:EUR:5Y", -1325.7)]
    public async Task Published_PV01_of_the_fund(string vertex, double expected) =>
        Close.Relative(expected, (await Top(await SharedBook(Fund))).Factors.Single(factor => factor.Id == vertex).Exposure, 0.01);

    [Fact]
    public async Task The_replay_matches_unhedged_and_is_within_the_limit_every_evening_hedged()
    {
        var replay = await TestGrid.Client.ReplayAsync(await SharedBook(Fund), new() { From = new(2023, 1, 27), To = new(2024, 2, 2) });
        Assert.Equal((265, 210, 210, 0), (replay.Days, replay.Unhedged.DaysOverLimit, replay.Hedged.DaysHedged, replay.Hedged.DaysOverLimit));
        Close.Absolute(1_470_289.33, replay.Unhedged.Pnl, 0.005);
        Close.Absolute(34_724_905.12, replay.Unhedged.Capital, 0.005);
    }

    [Fact]
    public async Task A_short_straddle_shows_risk_that_delta_misses()
    {
        var firm = Shared.Book("firm");
        var call = new EuropeanOption
        {
            Id = "CALL",
            Currency = Simulated.Usd,
            Underlying = firm.Instruments.Single(instrument => instrument.Id == "GSPC"),
            Multiplier = 100,
            Right = OptionRight.Call,
            Strike = 4985,
            Maturity = new(2024, 3, 8),
            VolatilitySeries = "VOL:VIX",
        };
        var straddle = new Portfolio("Straddle", null, null, [new("CALL", -10), new("PUT", -10)]);
        var book = await Load(firm with { Instruments = [call, call with { Id = "PUT", Right = OptionRight.Put }], Portfolios = [straddle] });
        async Task<double?> Var(Revaluation revaluation) => (await Top(book, new() { Revaluation = revaluation })).Var;
        Assert.True(await Var(Revaluation.DeltaGamma) > 2 * await Var(Revaluation.Delta));
        Assert.True(await Var(Revaluation.Full) > 10 * await Var(Revaluation.Delta));
    }

    [Fact]
    public async Task Oil_through_April_2020_needs_absolute_moves()
    {
        var (firm, oil) = (Shared.Book("firm"), new Commodity { Id = "WTI", Currency = Simulated.Usd });
        Task<string> Holding(Commodity terms) => Load(
            firm with { Settings = new() { BaseCurrency = Simulated.Usd }, Instruments = [terms], Portfolios = [new("Oil", null, null, [new("WTI", 1000)])] });
        var relative = await Holding(oil);
        Assert.Matches("2020-04-20.*moves to absolute", (await Assert.ThrowsAsync<InputException>(() => Top(relative))).Message);
        Assert.True((await Top(relative, new() { AsOf = new(2020, 4, 17) })).Var > 0);

        var risk = await Top(await Holding(oil with { Moves = Moves.Absolute }), new() { AsOf = new(2020, 4, 20), Model = "hs:window=100,quantile=order" });
        Assert.Equal((1000, -36_980), (risk.Factors.Single().Exposure, Math.Round(risk.Value)));
        Close.Relative(55_290, risk.Var, 1e-12);
    }
}
