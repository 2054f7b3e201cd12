using CsCheck;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Options;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;
using static RiskGrid.Testing.Simulated;

namespace RiskGrid.Analytics.Tests;

public class InstrumentTests
{
    private static readonly MappedBook Flat = Market(5, 3);

    [Fact]
    public void Mapping_keeps_PV_and_PV01() =>
        Gen.Select(Gen.Double[0, 12], Gen.Int[1, 15_000], Seeded.OneOf(1, 2, 4, 12), Gen.Double[-1, 9].Array[3]).Check(150, terms =>
        {
            var (coupon, days, frequency, rates) = terms;
            var price = Constant(SeriesKind.Price, "X", 1, 3);
            MappedBook Curve(double shift) => new(Book(price) with
            {
                Market = [price, .. new[] { "6M", "5Y", "20Y" }.Zip(rates, (tenor, rate) => Constant(SeriesKind.Rate, $"EUR:{tenor}", rate + shift, 3))],
            });
            var bond = new Bond { Id = "B", Currency = Eur, Coupon = coupon, Maturity = Curve(0).Today.AddDays(days), Frequency = frequency };
            var mapped = Curve(0).Map(bond);
            Close.Relative(mapped.Value, mapped.Exposures.Sum(exposure => exposure.PresentValue), 1e-12);
            Close.Relative((Curve(1e-3).Map(bond).Value - Curve(-1e-3).Map(bond).Value) / 0.2, Pv01(mapped), 1e-6);
        });

    [Fact]
    public void A_flow_between_two_vertices_worked_by_hand()
    {
        var mapped = Flat.Map(new Bond { Id = "Z", Currency = Usd, Coupon = 0, Frequency = 1, Maturity = Flat.Today.AddDays(4 * 365) });
        var value = Math.Exp(-0.05 * 4) / 1.25;
        Close.Relative(value, mapped.Value, 1e-14);
        Assert.Equal(["RATE:USD:1Y", "RATE:USD:5Y", "FX:USD"], mapped.Exposures.Select(exposure => exposure.Factor.Name));
        Assert.Equal([-0.25e-4 * value, -0.75 * 5e-4 * value, value], mapped.Exposures.Select(exposure => exposure.Amount), (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Fact]
    public void A_bond_that_matures_on_a_month_end_pays_on_month_ends_strictly_after_the_date()
    {
        var bond = new Bond { Id = "B", Currency = Eur, Coupon = 4, Frequency = 2, Maturity = new(2025, 2, 28) };
        var coupons = bond.FixedInterest(new(2023, 8, 31)).Select(coupon => (coupon.Period.End, coupon.Amount));
        Assert.Equal([(new(2024, 2, 29), 0.02), (new(2024, 8, 31), 0.02), (new DateOnly(2025, 2, 28), 0.02)], coupons);
    }

    [Fact]
    public void A_bond_with_a_price_is_worth_that_price_plus_accrued_interest()
    {
        // On 2018-01-03, 95 days of the 182 from 2017-09-30 to 2018-03-31 have passed.
        var bond = new Bond { Id = "B", Currency = Eur, Coupon = 6, Frequency = 2, Maturity = new(2027, 9, 30), Price = 91.5 };
        Close.Relative(0.915 + (0.03 * 95 / 182), Flat.Map(bond).Value, 1e-11);
        Assert.True(Pv01(Flat.Map(bond)) > Pv01(Flat.Map(bond with { Price = null })));
    }

    [Fact]
    public void A_par_swap_is_worth_zero_and_a_payer_gains_when_rates_rise()
    {
        var discounts = Enumerable.Range(1, 5).Select(year => Math.Exp(-0.03 * (Flat.Today.AddYears(year).DayNumber - Flat.Today.DayNumber) / 365)).ToList();
        var parRate = 100 * (1 - discounts[^1]) / discounts.Sum();
        var swap = new Swap { Id = "S", Currency = Eur, Coupon = parRate, Frequency = 1, Maturity = Flat.Today.AddYears(5), Side = SwapSide.Pay };
        Close.Absolute(0, Flat.Map(swap).Value, 1e-14);
        Assert.InRange(Pv01(Flat.Map(swap)), 4.6e-4, 4.8e-4);
    }

    [Fact]
    public void A_fair_forward_is_worth_zero_and_is_exposed_to_its_currency_and_both_curves()
    {
        var fairRate = 0.8 * Math.Exp(0.03 - 0.05);
        var mapped = Flat.Map(new FxForward { Id = "F", Currency = Usd, CounterCurrency = Eur, Strike = fairRate, Maturity = Flat.Today.AddDays(365) });
        var leg = 0.8 * Math.Exp(-0.05);
        Close.Absolute(0, mapped.Value, 1e-15);
        Assert.Equal(["RATE:USD:1Y", "FX:USD", "RATE:EUR:1Y"], mapped.Exposures.Select(exposure => exposure.Factor.Name));
        Assert.Equal([-1e-4 * leg, leg, 1e-4 * leg], mapped.Exposures.Select(exposure => exposure.Amount), (a, b) => Math.Abs(a - b) < 1e-15);
    }

    [Fact]
    public void A_future_has_its_underlyings_exposure_but_no_value_and_no_currency()
    {
        var mapped = Flat.Map(new Future { Id = "F", Currency = Usd, Multiplier = 50, Underlying = new QuotedPrice { Id = "X", Currency = Usd } });
        Assert.Equal(0, mapped.Value);
        Close.Relative(50 * 42 / 1.25, Assert.Single(mapped.Exposures).Amount, 1e-14);
    }

    [Fact]
    public void Pence_are_a_hundredth_of_a_pound_and_rates_cross_through_the_quoted_currency()
    {
        var mapped = Flat.Map(new Equity { Id = "X", Currency = Currency.Parse("GBp") });
        Close.Relative(0.42 * 1.5 / 1.25, mapped.Value, 1e-14);
        Assert.Equal("FX:GBP", mapped.Exposures[1].Factor.Name);
    }

    [Fact]
    public void An_exchange_rate_in_pence_gives_the_value_of_a_pound()
    {
        Series[] market = [Constant(SeriesKind.Price, "X", 42, 3), Constant(SeriesKind.Fx, "EURGBX", 80, 3)];
        Close.Relative(1.25, new MarketData(market, Eur).Levels(new("FX:GBP"))[^1], 1e-14);
    }

    [Fact]
    public void Black_Scholes_matches_the_worked_examples_in_Hulls_textbook()
    {
        Close.Absolute(4.76, new BlackScholes(OptionRight.Call, 42, 40, 0.5, 0.2, 0.1, 0).Value, 0.005);
        Close.Absolute(0.81, new BlackScholes(OptionRight.Put, 42, 40, 0.5, 0.2, 0.1, 0).Value, 0.005);
        Close.Absolute(51.83, new BlackScholes(OptionRight.Call, 930, 900, 2.0 / 12, 0.2, 0.08, 0.03).Value, 0.005);
        var option = new BlackScholes(OptionRight.Call, 49, 50, 0.3846, 0.2, 0.05, 0);
        Close.Absolute(2.40, option.Value, 0.005);
        Close.Absolute(0.522, option.WithGreeks().Delta, 0.0005);
        Close.Absolute(0.066, option.WithGreeks().Gamma, 0.0005);
        Close.Absolute(12.1, option.WithGreeks().Vega, 0.05);
        Close.Absolute(8.91, option.WithGreeks().Rho, 0.005);
    }

    [Fact]
    public void Put_call_parity_holds_and_the_greeks_are_the_values_derivatives() =>
        Gen.Select(Gen.Double[50, 150], Gen.Double[0.05, 5], Gen.Double[0.05, 0.8], Gen.Double[-0.01, 0.1], Gen.Double[0, 0.06]).Check(200, terms =>
        {
            var (strike, years, volatility, rate, yield) = terms;
            var put = new BlackScholes(OptionRight.Put, 100, strike, years, volatility, rate, yield);
            var call = put with { Right = OptionRight.Call };
            Close.Absolute((100 * Math.Exp(-yield * years)) - (strike * Math.Exp(-rate * years)), call.Value - put.Value, 1e-11);
            static double Slope(Func<double, double> f) => (f(1e-5) - f(-1e-5)) / 2e-5;
            Close.Absolute(Slope(h => (put with { Spot = 100 + h }).Value), put.WithGreeks().Delta, 1e-6);
            Close.Absolute(Slope(h => (put with { Spot = 100 + h }).WithGreeks().Delta), put.WithGreeks().Gamma, 1e-6);
            Close.Absolute(Slope(h => (put with { Volatility = volatility + h }).Value), put.WithGreeks().Vega, 1e-4);
            Close.Absolute(Slope(h => (put with { Rate = rate + h }).Value), put.WithGreeks().Rho, 1e-4);
        });

    [Fact]
    public void A_scenario_reprices_an_option_in_spot_volatility_rate_and_currency()
    {
        var option = new EuropeanOption
        {
            Id = "O",
            Currency = Usd,
            Underlying = new QuotedPrice { Id = "X", Currency = Usd },
            Multiplier = 100,
            Right = OptionRight.Put,
            Strike = 40,
            Maturity = Flat.Today.AddDays(365),
            VolatilitySeries = "VOL:V",
        };
        var moves = new Dictionary<FactorId, double[]> { [new("X")] = [-0.1], [new("VOL:V")] = [0.5], [new("RATE:USD:1Y")] = [-30], [new("FX:USD")] = [0.02] };
        var scenario = new ExplicitScenarios(1, moves);
        double Pnl(Revaluation revaluation) => new Holdings([new(Market(5, 3, revaluation).Map(option), 1)]).Pnl(scenario)[0];
        var today = new BlackScholes(OptionRight.Put, 42, 40, 1, 0.2, 0.05, 0);
        var linear = 80 * ((today.WithGreeks().Delta * -4.2) + (today.WithGreeks().Rho * -0.003) + (today.Value * 0.02));
        Close.Relative(80 * ((1.02 * new BlackScholes(OptionRight.Put, 37.8, 40, 1, 0.3, 0.047, 0).Value) - today.Value), Pnl(Revaluation.Full), 1e-12);
        Close.Relative(linear, Pnl(Revaluation.Delta), 1e-12);
        Close.Relative(linear + (40 * today.WithGreeks().Gamma * 4.2 * 4.2), Pnl(Revaluation.DeltaGamma), 1e-12);
    }

    [Fact]
    public void A_flat_par_curve_has_the_zero_rate_of_its_semi_annual_yield() =>
        Assert.Equal(
            [400 * Math.Log(1.01), 200 * Math.Log(1.02), 200 * Math.Log(1.02)],
            ParCurve.ToZeroRates([0.25, 2, 30], [4, 4, 4]),
            (a, b) => Math.Abs(a - b) < 1e-11);

    private static double Pv01(MappedInstrument mapped) => mapped.Exposures.Sum(exposure => exposure.Amount);

    private static Series[] Vertices(string tenor, double usd, double eur) =>
        [Constant(SeriesKind.Rate, $"USD:{tenor}", usd, 3), Constant(SeriesKind.Rate, $"EUR:{tenor}", eur, 3)];

    private static MappedBook Market(double usd, double eur, Revaluation revaluation = Revaluation.Full) => new(
        Book(Constant(SeriesKind.Price, "X", 42, 3)) with
        {
            Market =
            [
                Constant(SeriesKind.Price, "X", 42, 3), Constant(SeriesKind.Volatility, "V", 20, 3),
                Constant(SeriesKind.Fx, "EURUSD", 1.25, 3), Constant(SeriesKind.Fx, "GBPUSD", 1.5, 3),
                .. new[] { "1Y", "5Y", "10Y" }.SelectMany(tenor => Vertices(tenor, usd, eur)),
            ],
        },
        revaluation: revaluation);
}
