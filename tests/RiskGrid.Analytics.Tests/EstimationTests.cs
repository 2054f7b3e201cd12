using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Tests;

/// <summary>Filters and tails against something independent of them.</summary>
public class EstimationTests
{
    [Theory]
    [InlineData(false, 0.08, 0.08)]
    [InlineData(true, 0.02, 0.14)]
    public void Garch_recovers_the_parameters_of_simulated_data(bool asymmetric, double gain, double loss)
    {
        var track = new GarchTrack(new Garch(asymmetric), Simulated.Pnl(1, 20_000, gain, loss, 0.88, freedom: null), 20_000);
        track.At(20_000);
        Close.Absolute(0.88, track.Parameters[1], 0.015);
        Close.Absolute(gain, track.Parameters[2], 0.012);
        Close.Absolute(loss, track.Parameters[^1], 0.015);
    }

    [Fact]
    public void Egarch_recovers_the_parameters_of_simulated_data()
    {
        var log = 0.0;
        var pnl = Array.ConvertAll(Simulated.Normal(2, 20_000), z =>
        {
            var value = Math.Exp(log / 2) * z;
            log = (0.95 * log) + (0.2 * (Math.Abs(z) - Math.Sqrt(2 / Math.PI))) - (0.1 * z);
            return value;
        });
        var track = new GarchTrack(new Egarch(), pnl, 20_000);
        track.At(20_000);
        Assert.All(new[] { 0.95, 0.2, -0.1 }.Zip(track.Parameters[1..]), pair => Close.Absolute(pair.First, pair.Second, 0.02));
    }

    [Theory]
    [InlineData("garch", 0.05, 0.85, 0.1)]
    [InlineData("gjr", 0.05, 0.85, 0.03, 0.17)]
    [InlineData("egarch", 0.01, 0.95, 0.2, -0.1)]
    public void A_recursion_gives_the_variances_likelihood_and_gradient_of_its_formula(string name, params double[] parameters)
    {
        // Every fiftieth day has great news.
        double[] x = [.. Simulated.Normal(7, 3000).Select((z, t) => t % 50 == 0 ? 6 * z : z)];
        double Next(double[] p, double v, double day) => name == "egarch"
            ? Math.Exp(p[0] + (p[1] * Math.Log(v)) + (p[2] * (Math.Abs(day / Math.Sqrt(v)) - Math.Sqrt(2 / Math.PI))) + (p[3] * day / Math.Sqrt(v)))
            : p[0] + (p[1] * v) + ((day < 0 ? p[^1] : p[2]) * day * day);
        List<double> Variances(double[] p) => x.Aggregate(new List<double> { 1 }, (path, day) => [.. path, Next(p, path[^1], day)]);
        double Likelihood(double[] p) => x.Zip(Variances(p), (day, v) => (Math.Log(v) + (day * day / v)) / 2).Average();
        double Moved(int place, double step) => Likelihood([.. parameters.Select((value, i) => i == place ? value + step : value)]);

        double[] variances = new double[x.Length + 1], gradient = new double[parameters.Length];
        Close.Relative(Likelihood(parameters), Recursion(name).Filter(parameters, x, variances, gradient), 1e-13);
        Assert.All(Variances(parameters).Zip(variances), pair => Close.Relative(pair.First, pair.Second, 1e-13));
        Assert.All(gradient.Index(), slope => Close.Absolute((Moved(slope.Index, 1e-6) - Moved(slope.Index, -1e-6)) / 2e-6, slope.Item, 1e-7));
    }

    [Theory]
    [InlineData("garch")]
    [InlineData("gjr")]
    [InlineData("egarch")]
    public void Flat_days_at_the_end_neither_sway_a_fit_nor_fade_its_variance(string name)
    {
        foreach (var flat in new[] { 11, 40, 60, 180, 400 })
        {
            foreach (var (news, memory, tick) in new[] { (0.08, 0.88, 0), (0.06, 0.938, 0), (0.08, 0.88, 0.01) })
            {
                var moving = Simulated.Pnl(flat, 1000 - flat, news, news, memory, freedom: null);
                var pause = new double[flat];
                pause[^6] = tick * moving.RootMeanSquare();
                GarchTrack before = new(Recursion(name), moving, moving.Length), paused = new(Recursion(name), [.. moving, .. pause], 1000);
                Close.Relative(before.At(moving.Length).Span[^1], paused.At(1000).Span[^1], 1e-12);
                Assert.Equal(before.Parameters, paused.Parameters);
            }
        }
    }

    [Theory]
    [InlineData("garch")]
    [InlineData("gjr")]
    [InlineData("egarch")]
    public void The_gradient_through_a_fit_that_leaves_out_flat_days_is_that_of_finite_differences(string name)
    {
        double[] pnl = [.. Simulated.Pnl(3, 950), .. new double[50]], along = Simulated.Normal(4, 1000);
        IPnlForecaster Moved(double step) =>
            ((PnlModel)ModelCatalogue.Parse($"normal:vol={name}")).Start([.. pnl.Zip(along, (day, move) => day + (step * move))], 0.01);
        var forecaster = Moved(0);
        forecaster.Forecast(1000);
        var slope = (Moved(1e-4).Forecast(1000).Var - Moved(-1e-4).Forecast(1000).Var) / 2e-4;
        Close.Relative(slope, Kernels.Dot(along, forecaster.Differentiate(Attribution.Exact).Var), 2e-3);
    }

    [Fact]
    public void A_window_that_is_flat_but_for_its_first_days_keeps_the_last_fit_or_is_refused()
    {
        double[] pnl = [.. Simulated.Pnl(1, 1000), .. new double[995]];
        Assert.Throws<ComputationException>(() => new GarchTrack(new Garch(false), pnl, 1000).At(1995));
        var rolling = new GarchTrack(new Garch(false), pnl, 1000);
        rolling.At(1000);
        rolling.At(1995);
        Assert.Equal(1, rolling.FailedFits);
    }

    [Fact]
    public void Garch_stays_stationary_where_the_data_is_not()
    {
        var track = new GarchTrack(new Garch(false), [.. Simulated.Normal(5, 1000).Select((z, t) => z * Math.Exp(t / 150.0))], 1000);
        track.At(1000);
        Assert.InRange(track.Parameters[1] + track.Parameters[2], 0.99, 1 - 1e-7);
    }

    [Theory]
    [InlineData("t")]
    [InlineData("sgt")]
    [InlineData("evt")]
    public void A_fitted_tail_recovers_the_VaR_and_ES_of_Students_t(string family)
    {
        // For t(4): the 1% quantile is -3.7469, and ES is (4 + q²)/3 × density/α = 5.2206.
        var (var, es) = Forecasts.Of($"{family}:vol=none,window=40000", [.. StudentT.Samples(RandomStreams.For(1, "t"), 1, 2, 4).Take(40_000)]);
        Close.Relative((2 * 3.7469) - 1, var, 0.03);
        Close.Relative((2 * 5.2206) - 1, es, 0.05);
    }

    [Theory]
    [InlineData(-0.3, 1.4, 4, 0.01)]
    [InlineData(0.4, 2.5, 1.5, 0.05)]
    [InlineData(0.6, 2, 3, 0.4)]
    public void The_skewed_generalised_t_has_the_tail_of_its_own_density(double skew, double p, double q, double alpha)
    {
        var distribution = new SkewedGeneralisedT(0.2, 1.3, skew, p, q);
        double Density(double x) => Math.Exp(-distribution.NegativeLogLikelihood([x], []).Value);
        double Area(Func<double, double> f, double from, double to) => from < to ? Integrate.GaussKronrod(f, from, to, 1e-11) : 0;
        double Below(double end, Func<double, double> f) => Area(f, -1e4, -20) + Area(f, -20, Math.Min(end, 0.2)) + Area(f, 0.2, end);
        var (var, es) = distribution.Tail(alpha);
        Close.Relative(alpha, Below(-var, Density), 1e-6);
        Close.Relative(es, -Below(-var, x => x * Density(x)) / alpha, 1e-6);
    }

    [Fact]
    public void Cornish_Fisher_follows_its_formula_and_its_ES_is_the_mean_of_its_quantiles()
    {
        var pnl = Simulated.Pnl(9, 1000, 0, 0, 0, 9);
        var moments = new RunningStatistics(pnl);
        var (s, k) = (moments.PopulationSkewness, moments.PopulationKurtosis);
        double Expansion(double u) => u + (((u * u) - 1) * s / 6) + (((u * u * u) - (3 * u)) * k / 24) - (((2 * u * u * u) - (5 * u)) * s * s / 36);
        double Loss(double u) => -moments.Mean - (moments.StandardDeviation * Expansion(u));
        var (var, es) = Forecasts.Of("cf:vol=none,window=1000", pnl);
        var quantile = Normal.InvCDF(0, 1, 0.01);
        Close.Relative(Loss(quantile), var, 1e-10);
        Close.Relative(Integrate.GaussKronrod(u => Loss(u) * Normal.PDF(0, 1, u), -12, quantile, 1e-12) / 0.01, es, 1e-9);
    }

    [Fact]
    public void Cornish_Fisher_is_refused_where_it_is_not_monotone_but_a_rolling_run_keeps_its_last_shape()
    {
        double[] pnl = [.. Simulated.Pnl(9, 1000, 0, 0, 0, 9), -40, 0, 0];
        Assert.Contains("not monotone", Assert.Throws<ComputationException>(() => Forecasts.Of("cf:vol=none", pnl)).Message);
        var rolling = ((PnlModel)ModelCatalogue.Parse("cf:vol=none")).Start(pnl, 0.01);
        Assert.Equal(Forecasts.Of("cf:vol=none", pnl[..1000]), RollingForecast.Next(rolling, 1002, 520));
        Assert.Equal(1, rolling.FailedFits);
    }

    [Theory]
    [InlineData("exc", 8.25)]
    [InlineData("inc", 7.75)]
    [InlineData("order", 8)]
    public void Quantile_rules_worked_by_hand(string rule, double expected)
    {
        var (var, es) = Forecasts.Of($"hs:window=10,quantile={rule}", [-3, -10, -1, -7, -2, -9, -4, -8, -6, -5], 0.25);
        Close.Relative(expected, var, 1e-14);
        Close.Relative((10 + 9 + (0.5 * 8)) / 2.5, es, 1e-14);
    }

    [Fact]
    public void Harrell_Davis_weights_are_the_beta_distributions()
    {
        // With n = 3 and α = 0.5 the distribution function is 3x² − 2x³.
        Assert.Equal([7.0 / 27, 13.0 / 27, 7.0 / 27], QuantileWeights.Of(QuantileRule.Hd, 0.5, 3), (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Fact]
    public void Age_weights_worked_by_hand()
    {
        // The probabilities are 1, 2, 4 and 8 fifteenths. The two worst days bring the sum to 1/15 and then 5/15.
        var (var, es) = new AgeWeightedTail(0.5).Start(0.2).Fit([-10, 1, -6, 2]);
        Close.Relative(8, var, 1e-14);
        Close.Relative((10 + (2 * 6)) / 3.0, es, 1e-14);
    }

    [Fact]
    public void The_ratio_filter_scales_the_window_by_its_recent_volatility()
    {
        var pnl = Simulated.Pnl(10, 600);
        var ratio = Statistics.StandardDeviation(pnl[^100..]) / Statistics.StandardDeviation(pnl[^520..]);
        Close.Relative(ratio * Forecasts.Of("hs", pnl).Var, Forecasts.Of("hs:vol=ratio", pnl).Var, 1e-12);
    }

    [Fact]
    public void Draws_from_the_kernel_density_converge_on_its_exact_figures()
    {
        var pnl = Simulated.Pnl(11, 600);
        Close.Relative(Forecasts.Of("kde", pnl).Var, Forecasts.Of("kde:paths=500000", pnl).Var, 0.005);
        Close.Relative(Forecasts.Of("kde", pnl).Es, Forecasts.Of("kde:paths=500000", pnl).Es, 0.005);
    }

    [Fact]
    public void Draws_from_the_kernel_density_favour_no_part_of_the_window()
    {
        // A fifth of the days lose 10, and the quantile is within them only if they get their share of the draws.
        double[] oldLosses = [.. Enumerable.Repeat(-10.0, 200), .. new double[800]];
        double[] newLosses = [.. new double[800], .. Enumerable.Repeat(-10.0, 200)];
        var exact = Forecasts.Of("kde:window=1000", oldLosses, 0.25).Es;
        Close.Relative(exact, Forecasts.Of("kde:window=1000,paths=1500", oldLosses, 0.25).Es, 0.03);
        Close.Relative(exact, Forecasts.Of("kde:window=1000,paths=1500", newLosses, 0.25).Es, 0.03);
    }

    [Theory]
    [InlineData("kde:paths=200", 0.1, "paths=520")]
    [InlineData("kde:paths=1000", 0.001, "paths=10000")]
    public void Too_few_draws_from_the_kernel_density_are_refused(string model, double alpha, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<InputException>(() => ModelCatalogue.Parse(model).Caveats(new(alpha))).Message);

    [Fact]
    public void A_Pareto_tail_serves_the_level_of_its_own_threshold() =>
        Assert.Empty(ModelCatalogue.Parse("evt:tail=0.07,window=200").Caveats(new(new Confidence(0.93).Alpha)));

    [Fact]
    public void The_normal_model_with_the_ratio_filter_needs_only_its_recent_days()
    {
        var pnl = Simulated.Pnl(12, 100);
        Assert.Equal(100, ModelCatalogue.Parse("normal:vol=ratio").Need.Minimum);
        Close.Relative(NormalTail.At(0.01).Var * Statistics.StandardDeviation(pnl), Forecasts.Of("normal:vol=ratio", pnl).Var, 1e-12);
    }

    [Theory]
    [InlineData("qrr", "Did you mean \"qr\"?")]
    [InlineData("qr:lamda=0.9", "Did you mean \"lambda\"?")]
    [InlineData("qr:lambda=1.2", "above 0 and below 1")]
    [InlineData("qr:window", "has no value")]
    [InlineData("hs:lambda=0.9", "has no effect")]
    [InlineData("hs:vol=ewma,lambda=0.9+0.8", "only qr")]
    [InlineData("normal:vol=none", "vol=sma")]
    [InlineData("normal:window=50", "add vol=sma")]
    [InlineData("normal:vol=ratio,window=300", "Set short")]
    [InlineData("hs:vol=ratio,window=50", "longer than the window")]
    [InlineData("mc:dof=4", "has no effect")]
    [InlineData("mc:paths=2000000", "from 100 to 1000000")]
    [InlineData("commit:candidates=qr", "2 to 20 candidates")]
    public void A_mistyped_model_is_refused_with_its_remedy(string model, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<InputException>(() => ModelCatalogue.Parse(model)).Message);

    private static IVarianceRecursion Recursion(string name) => name == "egarch" ? new Egarch() : new Garch(name == "gjr");
}
