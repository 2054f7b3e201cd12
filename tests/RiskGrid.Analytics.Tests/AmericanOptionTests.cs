using System.Globalization;
using CsCheck;
using RiskGrid.Analytics.Instruments.Options;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Tests;

public class AmericanOptionTests
{
    private static readonly Gen<double> Rates = Gen.OneOf(Gen.Const(0.0), Gen.Double[-0.02, 0.12]);

    private static readonly Gen<BlackScholes> Options = Gen.Select(
        Gen.Enum<OptionRight>(), Gen.Double[40, 250], Gen.Int[1, 1095], Gen.Double[0.05, 1.2], Rates, Rates,
        (right, strike, days, volatility, rate, yield) => new BlackScholes(right, 100, strike, days / 365.0, volatility, rate, yield));

    [Fact]
    public void Prices_and_greeks_are_those_of_QuantLib()
    {
        var rows = File.ReadLines(Path.Combine(Shared.Repository, "tests", "quantlib", "american.csv")).Skip(1).ToList();
        Assert.Equal(1000, rows.Count);
        var errors = rows.ConvertAll(row =>
        {
            var cells = row.Split(',')[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray();
            var right = row[0] == 'c' ? OptionRight.Call : OptionRight.Put;
            var ours = AmericanValue.WithGreeks(new(right, 100, cells[0], cells[1] / 365, cells[2], cells[3], cells[4]));
            var gamma = (ours.Gamma - cells[8]) * 100 * cells[2] * Math.Sqrt(cells[1] / 365);
            return (Row: row, Price: ours.Value - cells[5], Delta: ours.Delta - cells[6], Vega: (ours.Vega / 100) - cells[7], Gamma: gamma);
        });
        foreach (var error in errors)
        {
            Close.Absolute(0, error.Price, 2e-5 * 100, $"the price of {error.Row}");
            Close.Absolute(0, error.Delta, 1e-3, $"the delta of {error.Row}");
            Close.Absolute(0, error.Vega, 1e-3, $"the vega of {error.Row}");
            Close.Absolute(0, error.Gamma, 0.01, $"the gamma over one standard deviation of {error.Row}");
        }
    }

    [Fact]
    public void It_is_worth_at_least_the_European_option_and_its_exercise() => Options.Check(2000, model =>
    {
        var american = AmericanValue.WithGreeks(model);
        Assert.InRange(american.Value, Math.Max(model.Value - 1e-12, model.Intrinsic), ImpliedVolatility.Bounds(model, AmericanValue.Of, true).Upper);
        Close.Absolute(AmericanValue.Of(model), american.Value, 1e-12);
        Assert.True(double.IsFinite(american.Delta + american.Gamma + american.Vega + american.Theta + american.Rho + american.YieldRho));
    });

    [Fact]
    public void Implied_volatility_inverts_the_price() => Options.Check(500, model =>
    {
        foreach (var value in new Func<BlackScholes, double>[] { one => one.Value, AmericanValue.Of })
        {
            var price = value(model);
            var implied = ImpliedVolatility.Of(price, model, value).Value;
            Close.Absolute(price, value(model with { Volatility = implied }), 1e-6);
            if (price - value(model with { Volatility = 0.9 * model.Volatility }) > 0.01)
                Close.Relative(model.Volatility, implied, 1e-6);
        }
    });

    [Theory]
    [InlineData(OptionRight.Put, 0.05, 0)]
    [InlineData(OptionRight.Call, 0.02, 0.06)]
    public void Greeks_are_smooth_up_to_the_boundary(OptionRight right, double rate, double yield)
    {
        BlackScholes[] models = [.. Enumerable.Range(0, 1000).Select(step => new BlackScholes(right, 60 + (step / 10.0), 100, 0.5, 0.25, rate, yield))];
        var values = Array.ConvertAll(models, AmericanValue.WithGreeks);
        Assert.Contains(values, value => Math.Abs(value.Delta) == 1);
        for (var i = 3; i < models.Length - 3; i++)
        {
            var (model, value) = (models[i], values[i]);
            Assert.InRange(value.Delta - values[i - 1].Delta, 0, 0.004);
            if (values[i - 3].Gamma == 0 || values[i + 3].Gamma == 0)
                continue;
            Assert.InRange(value.Gamma - values[i - 1].Gamma, -1e-4, 1e-4);
            Close.Absolute(AmericanValue.Of(model with { Years = 0.5 - (1 / 365.0) }) - value.Value, value.Theta / 365, 1e-4);
            Close.Absolute((AmericanValue.Of(model with { Rate = rate + 2e-4 }) - AmericanValue.Of(model with { Rate = rate - 2e-4 })) / 4e-4, value.Rho, 0.02);
        }
    }

    [Fact]
    public void Scenarios_are_repriced_as_single_options_are() => Gen.Select(Options, Gen.Int).Check(60, drawn =>
    {
        var (model, seed) = drawn;
        FactorId stock = new("STOCK"), implied = new("VOL:STOCK"), rate = new("RATE:USD:1Y");
        double[] Moves(int stream, double size) => [0, .. Simulated.Normal(seed ^ stream, 20).Select(z => size * Math.Tanh(z))];
        var moves = new Dictionary<FactorId, double[]> { [stock] = Moves(1, 0.5), [implied] = Moves(2, 0.5), [rate] = Moves(3, 300) };
        var repricer = new OptionRepricer
        {
            Exposures = [],
            Model = model,
            IsAmerican = true,
            Scale = 1,
            Spot = new(stock, 100),
            Rates = [new(rate, 1e-4)],
            Surface = new([new(1, [new(implied, 1, model.Volatility)])]),
        };
        var pnl = new double[21];
        repricer.Pnl(new ExplicitScenarios(pnl.Length, moves), pnl);

        Assert.Equal(0, pnl[0]);
        for (var t = 1; t < pnl.Length; t++)
        {
            var volatility = model.Volatility * (1 + moves[implied][t]);
            var moved = model with { Spot = 100 * (1 + moves[stock][t]), Volatility = volatility, Rate = model.Rate + (moves[rate][t] / 1e4) };
            Close.Absolute(AmericanValue.Of(moved) - AmericanValue.Of(model), pnl[t], 1e-8);
        }
    });

    [Theory]
    [InlineData(1e-9, 0.2)]
    [InlineData(1e4, 0.2)]
    [InlineData(90, 1e-9)]
    [InlineData(90, 10)]
    public void Extreme_shocks_leave_it_within_its_bounds(double spot, double volatility)
    {
        foreach (var (rate, yield) in new[] { (0.05, 0), (0, -0.5), (0.01, 0.5), (1e-9, 0), (-0.01, -0.03), (0.5, 0.5) })
            Assert.InRange(AmericanValue.Of(new(OptionRight.Put, spot, 100, 2, volatility, rate, yield)), Math.Max(100 - spot, 0), 102.03);
    }
}
