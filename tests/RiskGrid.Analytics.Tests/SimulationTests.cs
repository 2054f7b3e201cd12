using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Simulation;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Tests;

public class SimulationTests
{
    // Moves so small that a lognormal price is as good as a normal one.
    private static readonly Book Calm = Simulated.Book([.. Enumerable.Range(0, 3).Select(i =>
        Simulated.Prices($"S{i}", Simulated.Pnl(i + 1, 900).Zip(Simulated.Pnl(9, 900), (own, common) => 1e-5 * (own + common))))]);

    [Theory]
    [InlineData("mc:paths=200000", "normal", 1)]
    [InlineData("mc:vol=sma,paths=200000", "normal:vol=sma,window=260", 1)]
    [InlineData("mc:paths=50000", "normal", 5)]
    public void Monte_Carlo_converges_on_the_closed_form(string model, string closedForm, int horizon)
    {
        var mapped = new MappedBook(Calm);
        var (simulation, exact) = (mapped.Fit(model, horizon: horizon), mapped.Fit(closedForm, horizon: horizon).Measure(mapped.Holdings));
        var pnl = mapped.Holdings.Pnl(simulation.Scenarios);
        Close.Absolute(exact.Var, simulation.Measure(pnl).Var, 3 * simulation.StandardError(pnl).Value);
        Close.Relative(exact.Es, simulation.Measure(pnl).Es, 0.02);
    }

    [Fact]
    public void The_standard_error_is_the_scatter_between_seeds()
    {
        var mapped = new MappedBook(Calm);
        var runs = Enumerable.Range(1, 60).Select(seed => mapped.Fit($"mc:paths=5000,window=100,seed={seed}"))
            .Select(fit => (fit.Measure(mapped.Holdings).Var, Error: fit.StandardError(mapped.Holdings.Pnl(fit.Scenarios)).Value)).ToList();
        Close.Relative(runs.Select(run => run.Var).StandardDeviation(), runs.Average(run => run.Error), 0.25);
    }

    [Fact]
    public void Student_shocks_give_the_t_quantile_at_the_same_variance()
    {
        var mapped = new MappedBook(Calm);
        var sigma = mapped.Fit("normal").Measure(mapped.Holdings).Var / NormalTail.At(0.01).Var;
        Close.Relative(
            -sigma * StudentT.InvCDF(0, Math.Sqrt(3.0 / 5), 5, 0.01), mapped.Fit("mc:shocks=t,dof=5,paths=200000").Measure(mapped.Holdings).Var, 0.02);
        Assert.False(ModelCatalogue.Parse("mc:shocks=t,dof=1").HasShortfall);
    }

    [Fact]
    public void A_price_follows_geometric_Brownian_motion()
    {
        var mapped = new MappedBook(Simulated.Book(Simulated.Prices("WILD", Simulated.Normal(1, 600).Select(z => 0.08 * z))));
        var sigma = Math.Sqrt(10 * EwmaCovariance.Rebuild(mapped.Factors[new("WILD")].Changes, mapped.Factors[new("WILD")].Changes, 600));
        Close.Relative(mapped.Holdings.Value * (1 - Math.Exp((-2.32635 * sigma) - (sigma * sigma / 2))),
            mapped.Fit("mc", horizon: 10).Measure(mapped.Holdings).Var, 0.015);
    }

    [Fact]
    public void Simulated_factors_have_the_EWMA_covariance_and_the_same_paths_in_any_company()
    {
        // A covariance's relative sampling error is √((1 + ρ²) / pairs) / ρ, which is 0.7% at ρ = 0.5 and drowns the test near zero.
        var mapped = new MappedBook(Simulated.Book([.. Enumerable.Range(0, 3).Select(i =>
            Simulated.Prices($"S{i}", Simulated.Normal(i + 1, 900).Zip(Simulated.Pnl(9, 900), (own, common) => 1e-5 * ((0.5 * own) + common))))]));
        var (together, alone) = (mapped.Fit("mc:paths=200000").Scenarios, mapped.Fit("mc:paths=200000").Scenarios);
        together.Prepare(mapped.Holdings.Factors);
        Assert.Equal(alone.Changes(new("S2")).ToArray(), together.Changes(new("S2")).ToArray());
        double Expected(FactorId x, FactorId y) => EwmaCovariance.Rebuild(mapped.Factors[x].Changes, mapped.Factors[y].Changes, 900);
        foreach (var (x, y) in mapped.Holdings.Factors.SelectMany(_ => mapped.Holdings.Factors, (x, y) => (x, y)))
        {
            Assert.True(Expected(x, y) > 0.5 * Math.Sqrt(Expected(x, x) * Expected(y, y)));
            Close.Relative(Expected(x, y), together.Changes(x).ToArray().Covariance(together.Changes(y).ToArray()), 0.03);
        }
    }

    [Theory]
    [InlineData("mc", 1e-9)]
    [InlineData("mc:vol=garch", 1e-9)]
    [InlineData("bvar", 0.04)]
    public void A_singular_covariance_works(string model, double tolerance)
    {
        var (one, twins) =
            (new MappedBook(Simulated.Book(Calm.Market[0])), new MappedBook(Simulated.Book(Calm.Market[0], Calm.Market[0] with { Id = "TWIN" })));
        Close.Relative(2 * one.Fit(model).Measure(one.Holdings).Var, twins.Fit(model).Measure(twins.Holdings).Var, tolerance);
    }

    [Fact]
    public void Garch_for_each_factor_gives_that_factors_own_Garch_figure_and_its_term_structure()
    {
        var mapped = new MappedBook(Simulated.Book(Simulated.Prices("S", [.. Simulated.Pnl(3, 999).Select(x => 1e-5 * x), -6e-5])));
        Close.Relative(mapped.Fit("normal:vol=garch").Measure(mapped.Holdings).Var, mapped.Fit("mc:vol=garch,window=1000").Measure(mapped.Holdings).Var, 0.02);

        var process = new MonteCarlo.Calibration(new(FactorVolatility.Garch, 1000, 0.94, 1, 1, null, false, false, true), mapped.History)
            .Process(new("S"), 1000);
        var ((omega, a, beta), variance, total) = (process.Garch.Value, process.Sigma * process.Sigma, 0.0);
        for (var day = 0; day < 10; day++)
            (total, variance) = (total + variance, omega + ((a + beta) * variance));
        Close.Relative(total, mapped.Fit("mc:vol=garch,window=1000,paths=20000", horizon: 10).Scenarios.Changes(new("S")).ToArray().Variance(), 0.05);
    }

    [Theory]
    [InlineData("RATE:EUR:5Y", "rates=vasicek")]
    [InlineData("OIL", "commodities=reverting")]
    public void Reversion_is_recovered_and_shapes_the_paths(string name, string option)
    {
        var (state, factor) = (0.0, new FactorId(name));
        double[] path = [.. Simulated.Normal(5, 3000).Select(z => state = (0.9 * state) + (0.01 * z)), 0.05];
        var mapped = new MappedBook(new Book(
            new() { BaseCurrency = Simulated.Eur },
            [new(SeriesKind.Rate, "EUR:5Y", Simulated.Weekdays(3001), path.Select(x => 3 + x).ToArray()),
                new(SeriesKind.Price, "OIL", Simulated.Weekdays(3001), path.Select(x => 70 * Math.Exp(x)).ToArray())],
            [new Commodity { Id = "OIL", Currency = Simulated.Eur }],
            [new("Fund", null, null, [])]));
        var changes = mapped.Fit($"mc:vol=sma,window=3000,paths=4000,{option}", horizon: 10).Scenarios.Changes(factor).ToArray()
            .Select(change => name == "OIL" ? Math.Log(1 + change) : change / 100).ToList();
        Close.Relative(-0.05 * (1 - Math.Pow(0.9, 10)), changes.Mean(), 0.1);
        Close.Relative(0.01 * Math.Sqrt((1 - Math.Pow(0.81, 10)) / 0.19), changes.StandardDeviation(), 0.08);
    }

    [Fact]
    public void A_flat_prior_gives_least_squares_and_a_tight_one_gives_zero()
    {
        double[][] state = [Simulated.Pnl(1, 300), Simulated.Pnl(2, 300)];
        var design = Matrix<double>.Build.Dense(298, 5, (t, j) => j == 0 ? 1 : state[(j - 1) % 2][t + 1 - ((j - 1) / 2)]);
        var leastSquares = design.QR().Solve(Vector<double>.Build.Dense(state[1][2..]));
        Assert.Equal(leastSquares, new MinnesotaPosterior(state, 300, 2, 1e8).Coefficients(state[1]), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.All(new MinnesotaPosterior(state, 300, 2, 1e-6).Coefficients(state[1]), value => Close.Absolute(0, value, 1e-8));
    }

    [Fact]
    public void The_predictive_draws_of_a_flat_prior_give_the_regressions_prediction_interval()
    {
        var last = 0.0;
        var mapped = new MappedBook(Simulated.Book(Simulated.Prices("S", Simulated.Normal(3, 260).Select(z => last = (0.5 * last) + (0.01 * z)))));
        var changes = mapped.History.Changes(new("S")).ToArray();
        var (constant, slope) = MathNet.Numerics.Fit.Line(changes[..^1], changes[1..]);
        var error = changes[1..].Zip(changes, (y, x) => y - constant - (slope * x)).StandardDeviation();
        Close.Relative(mapped.Holdings.Value * ((2.34 * error) - constant - (slope * changes[^1])),
            mapped.Fit("bvar:tightness=1e6,paths=200000").Measure(mapped.Holdings).Var, 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_information_criterion_finds_the_lag(int lag)
    {
        var series = Simulated.Normal(4, 1000);
        for (var t = lag; t < series.Length; t++)
            series[t] += 0.5 * series[t - lag];
        Assert.Equal(lag, MinnesotaPosterior.LagsByBic([MinnesotaPosterior.Standardise(series), Simulated.Normal(5, 1000)], 1000, 1));
    }

    [Theory]
    [InlineData(40, 260)]
    [InlineData(70, 60)]
    public void Above_thirty_factors_the_autoregression_still_has_the_portfolios_variance(int stocks, int window)
    {
        var mapped = new MappedBook(Simulated.Stocks(2, stocks, 300));
        Close.Relative(mapped.Fit($"normal:vol=sma,window={window}").Measure(mapped.Holdings).Var,
            mapped.Fit($"bvar:window={window},tightness=0.02").Measure(mapped.Holdings).Var, 0.08);
    }

    [Theory]
    [InlineData("excess")]
    [InlineData("count")]
    [InlineData("pinball")]
    public void The_Commitment_Machine_chooses_as_a_plain_loop_from_the_first_day_does(string loss)
    {
        string[] names = ["hs:window=100", "normal:vol=sma,window=30", "hs:window=260"];
        var mapped = new MappedBook(Simulated.Stocks(7, 2, 900));
        var records = Array.ConvertAll(names, name => RollingForecast.Of(ModelCatalogue.Parse(name), mapped.History, mapped.Holdings, 0.01, 640));
        List<int> expected = [];
        for (var day = 50; day < 640; day++)
        {
            var losses = Array.ConvertAll(records, record => Enumerable.Range(day - 50, 50).Sum(t => loss switch
            {
                "excess" => Math.Max(-record.Pnl[t] - record.Var[t], 0),
                "count" => record.Pnl[t] < -record.Var[t] ? 1 : 0,
                _ => Losses.Pinball(record.Pnl[t], record.Var[t], 0.01),
            }));
            expected.Add(losses[expected.LastOrDefault()] == losses.Min() ? expected.LastOrDefault() : Array.IndexOf(losses, losses.Min()));
        }

        var machine = RollingForecast.Of(
            ModelCatalogue.Parse($"commit:loss={loss},candidates=({string.Join(")+(", names)})"), mapped.History, mapped.Holdings, 0.01, 400);
        Assert.Equal(expected[^400..].Select(choice => names[choice]), machine.Choices);
        Assert.Equal(expected[^400..].Select((choice, t) => records[choice].Var[240 + t]), machine.Var);
        Assert.True(machine.Choices.Distinct().Count() > 1);
    }
}
