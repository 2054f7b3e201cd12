using CsCheck;
using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Tests;

/// <summary>What must hold for every model.</summary>
public class ModelPropertyTests
{
    private static readonly string[] PnlModels =
    [
        "qr", "qr:lambda=0.96+0.9,window=520", "qr:lambda=0.96+0.9,window=520,intercept=true", "qr:intercept=true", "qr:vol=gjr", "qr:vol=ewma+garch",
        "normal", "normal:vol=sma", "normal:vol=garch", "normal:vol=gjr", "normal:vol=egarch", "t", "t:vol=none", "sgt", "sgt:vol=gjr", "cf:window=1000",
        "hs", "hs:vol=ewma", "hs:vol=ratio", "hs:vol=gjr", "hs:decay=0.99", "hs:quantile=inc", "hs:quantile=order", "hs:quantile=hd",
        "kde", "kde:vol=ewma,paths=5000", "evt", "evt:vol=none",
    ];

    private static readonly string[] FactorModels =
    [
        "mc:paths=4000", "mc:vol=sma,shocks=t,paths=4000", "mc:vol=garch,paths=4000", "bvar:paths=4000", "bvar:lags=bic,paths=4000", "auto",
        "commit:window=20,candidates=hs+normal+(mc:paths=2000)", "commit:loss=pinball,candidates=hs+qr", "commit:loss=count,candidates=hs+normal",
    ];

    public static TheoryData<string> OnPnl => [.. PnlModels];

    public static TheoryData<string> All => [.. PnlModels, .. FactorModels];

    [Theory]
    [MemberData(nameof(All))]
    public void Marginals_agree_with_finite_differences_and_components_add_up(string model) => Gen.Int[1, 1000].Check(3, seed =>
    {
        var mapped = new MappedBook(Simulated.Stocks(seed, 3 + (seed % 4), 1400));
        var (holdings, fit) = (mapped.Holdings, mapped.Fit(model));
        var parts = new Decomposition(fit, holdings, Attribution.Exact);
        Close.Relative(parts.Figures.Var, parts.Component(holdings.Positions).Var, 1e-12);
        Close.Relative(parts.Figures.Es, parts.Component(holdings.Positions).Es, 1e-12);
        foreach (var factor in holdings.Factors)
        {
            var step = 1e-5 * holdings.Exposures.Max();
            RiskFigures Moved(double by) => fit.Measure(holdings.With([new(MappedInstrument.OfFactor(factor), by)]));
            var (up, down, allowed) = (Moved(step), Moved(-step), 1e-3 * parts.Figures.Var / holdings.Exposures.Max());
            Close.Absolute((up.Var - down.Var) / (2 * step), parts.Marginal(factor).Var, allowed);
            Close.Absolute((up.Es - down.Es) / (2 * step), parts.Marginal(factor).Es, allowed);
        }
    });

    [Theory]
    [MemberData(nameof(OnPnl))]
    public void The_gradient_adds_up_before_it_is_scaled(string model)
    {
        var pnl = Simulated.Pnl(3, 1400);
        var forecaster = ((PnlModel)ModelCatalogue.Parse(model)).Start(pnl, 0.01);
        var (figures, gradient) = (forecaster.Forecast(pnl.Length), forecaster.Differentiate(Attribution.Exact));
        Close.Relative(figures.Var, Kernels.Dot(pnl, gradient.Var), 1e-5);
        Close.Relative(figures.Es, Kernels.Dot(pnl, gradient.Es), 1e-5);
    }

    [Theory]
    [InlineData("qr", true)]
    [InlineData("qr:lambda=0.96+0.9,window=520,intercept=true", true)]
    [InlineData("hs:vol=ewma", true)]
    [InlineData("normal", true)]
    [InlineData("normal:lambda=0.9999", false)]
    public void A_warm_up_that_has_faded_is_left_out_with_the_same_figures(string spec, bool hasFaded)
    {
        var (mapped, model) = (new MappedBook(Simulated.Stocks(6, 3, 2500)), (PnlModel)ModelCatalogue.Parse(spec));
        var (fit, pnl) = (mapped.Fit(spec), mapped.Holdings.Pnl(mapped.History));
        var (found, onAllDays) = (fit.Measure(mapped.Holdings), model.Start(pnl, 0.01).Forecast(pnl.Length));
        Assert.Equal(hasFaded ? model.Need.Lookback - 259 : pnl.Length, fit.Scenarios.Count);
        Close.Relative(onAllDays.Var, found.Var, 1e-11);
        Close.Relative(onAllDays.Es, found.Es, 1e-11);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Smooth_components_add_up_and_ES_is_beyond_VaR(string model)
    {
        var mapped = new MappedBook(Simulated.Stocks(4, 3, 1400));
        var parts = new Decomposition(mapped.Fit(model), mapped.Holdings, Attribution.Smooth);
        Close.Relative(mapped.Fit(model).Measure(mapped.Holdings).Var, parts.Component(mapped.Holdings.Positions).Var, 1e-12);
        Assert.InRange(parts.Figures.Es / parts.Figures.Var, 1, 2);
    }

    [Theory]
    [InlineData("qr")]
    [InlineData("qr:lambda=0.96+0.9")]
    [InlineData("hs")]
    public void Smooth_shares_of_like_stocks_are_nearer_to_equal_than_exact_ones(string model)
    {
        double Scatter(Attribution attribution) => Enumerable.Range(1, 20).Sum(seed =>
        {
            var mapped = new MappedBook(Simulated.Stocks(seed, 4, 1400));
            var holdings = new Holdings([.. mapped.Holdings.Factors.Select(factor => new Holding(MappedInstrument.OfFactor(factor), 1))]);
            var parts = new Decomposition(mapped.Fit(model), holdings, attribution);
            return holdings.Positions.Sum(position => Math.Abs((parts.Component(position).Var / parts.Figures.Var) - 0.25));
        });
        Assert.True(Scatter(Attribution.Smooth) < 0.8 * Scatter(Attribution.Exact));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void VaR_scales_with_the_book_from_millionths_to_billions(string model) => Gen.Select(Gen.Int[1, 1000], Gen.Double[1, 9]).Check(1, sample =>
    {
        var mapped = new MappedBook(Simulated.Stocks(sample.Item1, 2, 1400));
        var (family, figures) = (ModelCatalogue.Parse(model), mapped.Fit(model).Measure(mapped.Holdings));
        foreach (var scale in new[] { 1e-10, sample.Item2, 1e9 })
        {
            var scaled = new Holdings(Array.ConvertAll(mapped.Holdings.Positions, position => position with { Quantity = scale * position.Quantity }));
            var (var, es) = family.Fit(mapped.History, scaled, new(0.01)).Measure(scaled);
            Close.Relative(scale * figures.Var, var, 1e-7);
            Close.Relative(scale * figures.Es, es, 1e-7);
        }
    });

    [Theory]
    [MemberData(nameof(All))]
    public void Changing_the_data_from_a_day_on_leaves_the_forecast_for_that_day_unchanged(string model)
    {
        const int days = 1400, forecasts = 12, changedFrom = 7;
        var book = Simulated.Stocks(5, 5, days);
        static double Crashed(double value, int t) => t > days - forecasts + changedFrom ? value * Math.Pow(0.8, t - days + forecasts) : value;
        var crashed = book with { Market = [.. book.Market.Select(series => series with { Values = series.Values.ToArray().Select(Crashed).ToArray() })] };
        var holdings = new MappedBook(book).Holdings;
        RollingForecast Roll(Book version) => RollingForecast.Of(ModelCatalogue.Parse(model), new MappedBook(version).History, holdings, 0.01, forecasts);
        var (before, after) = (Roll(book), Roll(crashed));
        Assert.NotEqual(before.Pnl[changedFrom], after.Pnl[changedFrom]);
        Assert.Equal(before.Var[..(changedFrom + 1)], after.Var[..(changedFrom + 1)]);
        Assert.Equal(before.Es[..(changedFrom + 1)], after.Es[..(changedFrom + 1)]);
        Assert.True(before.Var[^1] != after.Var[^1] || after.FailedFits > 0);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_backtests_forecast_is_what_a_run_on_the_evening_before_gives(string model)
    {
        var mapped = new MappedBook(Simulated.Stocks(6, 5, 1400));
        var family = ModelCatalogue.Parse(model);
        var run = family.Fit(mapped.History.First(1399), mapped.Holdings, new(0.01)).Measure(mapped.Holdings);
        Close.Relative(run.Var, RollingForecast.Of(family, mapped.History, mapped.Holdings, 0.01, 10).Var[^1], 1e-5);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_constant_price_has_no_risk(string model)
    {
        var mapped = new MappedBook(Simulated.Book(Simulated.Constant(SeriesKind.Price, "FLAT", 50, 1400)));
        var parts = new Decomposition(mapped.Fit(model), mapped.Holdings, Attribution.Exact);
        Assert.Equal(default, parts.Figures);
        Assert.Equal(default, parts.Marginal(new("FLAT")));
        Assert.All(RollingForecast.Of(ModelCatalogue.Parse(model), mapped.History, mapped.Holdings, 0.01, 3).Var, var => Assert.Equal(0, var));
    }

    [Theory]
    [MemberData(nameof(OnPnl))]
    public void Degenerate_histories_give_a_finite_figure_or_a_message(string model)
    {
        double[][] histories =
        [
            [.. Enumerable.Repeat(-3.0, 1400)], [.. new double[1399], -5], [-5, .. new double[1399]], [.. new double[900], .. Simulated.Pnl(1, 500)],
            [.. Simulated.Pnl(1, 1000), .. new double[400]], [.. Enumerable.Range(0, 1400).Select(t => t % 2 - 0.5)], [.. Simulated.Pnl(1, 1399), -1e6],
        ];
        foreach (var pnl in histories)
        {
            try
            {
                var (figures, gradient) = Forecasts.Fit(model, pnl.Length).Differentiate(pnl, Attribution.Exact);
                Assert.True(double.IsFinite(figures.Var + figures.Es + gradient.Var.Sum() + gradient.Es.Sum()));
                Close.Absolute(figures.Var, Kernels.Dot(pnl, gradient.Var), 1e-9 * (1 + Math.Abs(figures.Var)));
            }
            catch (ComputationException failure)
            {
                Assert.Matches("Try|try|Use", failure.Message);
            }
        }
    }

    [Theory]
    [InlineData("qr:window=19000")]
    [InlineData("qr:lambda=0.99+0.97,window=19000,intercept=true")]
    [InlineData("hs:window=20000")]
    [InlineData("hs:window=20000,quantile=hd")]
    [InlineData("kde:window=20000")]
    [InlineData("t:vol=none,window=20000")]
    [InlineData("sgt:vol=none,window=20000")]
    [InlineData("evt:vol=none,window=20000")]
    [InlineData("normal:vol=gjr,window=20000")]
    [InlineData("normal:vol=egarch,window=20000")]
    public void Twenty_thousand_normal_days_give_the_normal_figures(string model)
    {
        var (var, es) = Forecasts.Of(model, Simulated.Normal(7, 20_000));
        var tolerance = model == "qr:window=19000" ? 0.3 : 0.04;
        Close.Relative(2.3263, var, tolerance);
        Close.Relative(2.6652, es, tolerance);
    }

    [Fact]
    public void The_news_filters_gradient_adds_up_before_it_is_scaled()
    {
        var mapped = new MappedBook(Simulated.Stocks(3, 6, 400));
        var (pnl, filter) = (mapped.Holdings.Pnl(mapped.History), NewsVolatility.From(Array.ConvertAll(mapped.Holdings.Factors, mapped.History.Changes)));
        var forecaster = new FilteredModel(filter, new NormalTail(), 100).Start(pnl, 0.01);
        Close.Relative(forecaster.Forecast(pnl.Length).Var, Kernels.Dot(pnl, forecaster.Differentiate(Attribution.Exact).Var), 1e-12);
    }

    [Fact]
    public void Every_filter_works_with_every_tail()
    {
        var pnl = Simulated.Pnl(8, 1400);
        var pairs = from tail in new[] { "qr", "normal", "t", "sgt", "cf", "hs", "kde", "evt" }
                    from filter in new[] { "none", "ewma", "sma", "garch", "gjr", "egarch", "ratio" }
                    where (tail, filter) != ("normal", "none")
                    select $"{tail}:vol={filter}";
        Assert.All(pairs, model => Assert.InRange(Forecasts.Of(model, pnl).Var, 1, 5));
    }
}
