using CsCheck;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;
using static RiskGrid.Testing.Simulated;

namespace RiskGrid.Analytics.Tests;

/// <summary>
/// The tables are from QuantLib 1.29, as of 2018-03-23, on zero rates of 2%, 3% and 3.5% at 1, 5 and 10 years, with no holidays.
/// </summary>
public class BondTests
{
    private const int Days = 60;

    private static readonly MappedBook Usual = Market();

    private static readonly Bond Plain = new() { Id = "B", Currency = Eur, Coupon = 6, Frequency = 2, Maturity = new(2028, 3, 23) };

    private static readonly FloatingRateNote Note = new()
    {
        Id = "N",
        Currency = Eur,
        Coupon = 0.75,
        Frequency = 4,
        Maturity = new(2023, 5, 15),
        Spread = "IG",
        Floating = new() { Reference = "OVERNIGHT" },
    };

    private static readonly Swap Seasoned = new()
    {
        Id = "S",
        Currency = Eur,
        Coupon = 2.8,
        Frequency = 2,
        DayCount = DayCount.Thirty360,
        FloatFrequency = 4,
        Maturity = new(2026, 5, 15),
        Floating = new() { Fixing = 1.8 },
    };

    private static readonly IndexLinkedBond Linker = new()
    {
        Id = "L",
        Currency = Eur,
        Coupon = 1,
        Frequency = 1,
        Maturity = new(2020, 3, 22),
        Issue = new(2017, 4, 1),
        Reference = "CPI",
    };

    [Theory]
    [InlineData(DayCount.Thirty360, 5, "2018-01-10", "2018-05-15", "2027-11-15", 2, 97.5, 27, 1.06944444, 5.33511616, 7.45011298, 67.946168, 1.88794520)]
    [InlineData(DayCount.ThirtyE360, 3, "2017-01-31", "", "2025-01-31", 1, 101, 27, 0.475, 2.83623297, 6.08966855, 45.095754, -0.36095331)]
    [InlineData(DayCount.ActualActual, 4, "2017-11-01", "2018-08-15", "2030-02-15", 2, 92, 26, 1.58311314, 4.89236311, 9.08605612, 101.226689, 1.40346647)]
    [InlineData(DayCount.ActualActual, 2.5, "2018-02-20", "2018-06-15", "2023-06-15", 1, 99, 23, 0.21232877, 2.70858391, 4.82257148, 28.748234, -0.32698323)]
    [InlineData(DayCount.Actual360, 6, "2017-06-10", "", "2022-06-10", 4, 104, 27, 0.28333333, 4.95323950, 3.75111024, 16.081390, 2.22746441)]
    [InlineData(DayCount.Actual365, 1.5, "2016-09-20", "", "2026-09-20", 2, 88, 26, 0.02465753, 3.11919563, 7.84051700, 67.951030, -0.23090065)]
    public void A_bonds_figures_match_QuantLibs(
        DayCount dayCount, double coupon, string issue, string first, string maturity, int frequency, double price, int settlesOn,
        double accrued, double yield, double duration, double convexity, double spread)
    {
        var bond = Plain with
        {
            Coupon = coupon,
            Frequency = frequency,
            DayCount = dayCount,
            Issue = Date(issue),
            FirstCoupon = first.Length == 0 ? null : Date(first),
            Maturity = Date(maturity),
            Settlement = new(2018, 3, settlesOn),
        };
        var figures = Usual.Map(bond with { Price = price }).Bond;
        Close.Absolute(accrued, figures.Accrued, 1e-8);
        Close.Absolute(yield, figures.Yield, 1e-8);
        Close.Absolute(duration, figures.Duration, 1e-8);
        Close.Absolute(convexity, figures.Convexity, 1e-6);
        Close.Absolute(spread, figures.Spread, 1e-8);
        Close.Absolute(price, Usual.Map(bond with { Yield = yield }).Bond.CleanPrice, 1e-6);
    }

    [Fact]
    public void Settlement_days_pass_over_the_weekend() => Assert.Equal(new(2018, 3, 27), Usual.Map(Plain with { SettlementDays = 2 }).Bond.Settlement);

    [Theory]
    [InlineData(91, 98.736111, 5.134344)]
    [InlineData(364, 94.944444, 5.270135)]
    public void A_bills_yield_is_the_Treasurys_investment_rate(int days, double price, double yield)
    {
        // At a discount of 5%: (100/P − 1) × 365/91, and for the year P (1 + y/2)(1 + y (364/365 − ½)) = 100.
        var figures = Usual.Map(new Bill { Id = "T", Currency = Eur, Coupon = 0, Frequency = 1, Maturity = Usual.Today.AddDays(days), Discount = 5 }).Bond;
        Close.Absolute(price, figures.CleanPrice, 1e-6);
        Close.Absolute(yield, figures.Yield, 1e-5);
    }

    [Fact]
    public void A_note_matches_QuantLibs_and_has_rate_risk_to_its_reset_but_spread_risk_to_maturity()
    {
        var mapped = Usual.Map(Note);
        Close.Absolute(98.13352122646, 100 * mapped.Value, 1e-10);
        Close.Absolute(0.255, mapped.Bond.Accrued, 1e-12);
        var pv01 = Pv01.Of(mapped.Exposures, 1e4);
        Assert.InRange(pv01.Rates.Value, -0.15, 0);
        Assert.InRange(pv01.Spreads.Value, -4.8, -4.5);
    }

    [Theory]
    [InlineData("2016-05-15", "2026-05-15", 0, -2.718562278781)]
    [InlineData("2016-05-15", "2026-05-15", 0.2, -4.202801989557)]
    [InlineData("2019-05-15", "2024-05-15", 0, -2.569610383538)]
    public void Seasoned_and_forward_swaps_match_QuantLibs(string start, string maturity, double margin, double value) =>
        Close.Absolute(value, 100 * Usual.Map(Seasoned with { Start = Date(start), Maturity = Date(maturity), Margin = margin }).Value, 1e-10);

    [Fact]
    public void Across_a_payment_date_a_swap_changes_by_the_net_payment_and_a_days_interest()
    {
        var flat = Market(curve: [3, 3, 3]).Catalog.Book;
        var swap = Seasoned with { Maturity = new(2026, 3, 23), Floating = new() };
        var eve = new MappedBook(flat, Days - 2).Map(swap).Value;
        var payment = (0.028 / 2) - (Math.Exp(0.03 * 90 / 365) - 1);
        Close.Absolute(eve * Math.Exp(0.03 / 365), new MappedBook(flat).Map(swap).Value + payment, 1e-14);
    }

    [Fact]
    public void A_linker_worked_by_hand()
    {
        // The index for 23 March is December's, and 22/31 of the way to January's. That for 1 April 2017 is January 2017's.
        var ratio = (102 + (22.0 / 31)) / 100;
        var mapped = Usual.Map(Linker);
        Close.Relative(ratio, mapped.Bond.IndexRatio, 1e-14);
        Close.Relative(ratio * ((0.01 * Math.Exp(-0.005 * 364 / 365)) + (1.01 * Math.Exp(-0.005 * 2))), mapped.Value, 1e-14);
        Assert.Equal("REAL:EUR:10Y", Assert.Single(mapped.Exposures).Factor.Name);
        Assert.Contains("no level for 2016-10", Assert.Throws<InputException>(() => Usual.Map(Linker with { Issue = new(2017, 1, 1) })).Message);
    }

    [Fact]
    public void A_callable_is_worth_the_least_of_its_redemptions_in_every_scenario()
    {
        var callable = Plain with { Calls = [new(new(2021, 3, 23), 100)] };
        var called = Plain with { Maturity = new(2021, 3, 23) };
        Close.Relative(Usual.Map(called).Value, Usual.Map(callable).Value, 1e-14);
        Close.Relative(Usual.Map(called).Bond.Yield.Value, Usual.Map(callable).Bond.YieldToWorst, 1e-10);
        Close.Relative(Usual.Map(called).Bond.Duration.Value, Usual.Map(callable).Bond.Duration, 1e-10);

        string[] vertices = ["RATE:EUR:1Y", "RATE:EUR:5Y", "RATE:EUR:10Y"];
        var pnl = Usual.Map(callable).Pnl(new ExplicitScenarios(1, vertices.ToDictionary(name => new FactorId(name), _ => new[] { 500.0 })))[0];
        Close.Relative(Market(curve: [7, 8, 8.5]).Map(Plain).Value - Usual.Map(called).Value, pnl, 1e-12);
    }

    [Fact]
    public void Exact_revaluation_is_the_value_on_the_moved_market() =>
        Gen.Select(Gen.Double[-150, 400].Array[3], Gen.Double[-50, 600], Gen.Double[-0.2, 0.2]).Check(30, shocks =>
        {
            var (rates, spread, fx) = shocks;
            var before = Market(revaluation: Revaluation.Exact);
            var after = Market([2 + (rates[0] / 100), 3 + (rates[1] / 100), 3.5 + (rates[2] / 100)], 1.2 + (spread / 100), 1.25 / (1 + fx), 42 * 0.8);
            (string Name, double Change)[] moves =
            [
                .. new[] { "EUR", "USD" }.SelectMany(code => new[] { "1Y", "5Y", "10Y" }.Select((tenor, i) => ($"RATE:{code}:{tenor}", rates[i]))),
                ("SPREAD:IG", spread), ("FX:USD", fx), ("X", -0.2),
            ];
            var scenarios = new ExplicitScenarios(5, moves.ToDictionary(move => new FactorId(move.Name), move => new[] { 0, move.Change, 0, 0, move.Change }));
            Instrument[] all =
            [
                Plain with { Currency = Usd, Spread = "IG", SettlementDays = 2, Calls = [new(new(2022, 5, 1), 103), new(new(2025, 3, 23), 100)] },
                Note with { Currency = Usd },
                Seasoned with { Currency = Usd, Margin = 0.3 },
                new FxForward { Id = "F", Currency = Usd, CounterCurrency = Eur, Strike = 0.8, Maturity = new(2021, 1, 1) },
                new Equity { Id = "X", Currency = Usd },
            ];
            foreach (var instrument in all)
            {
                var pnl = before.Map(instrument).Pnl(scenarios);
                Close.Absolute(after.Map(instrument).Value - before.Map(instrument).Value, pnl[1], 1e-12, instrument.Id);
                Close.Absolute(pnl[1], pnl[4], 1e-15);
                Close.Absolute(0, pnl[0], 1e-15);
            }

            var future = new Future { Id = "F", Currency = Usd, Multiplier = 10, Underlying = all[^1] };
            Close.Relative(10 * -8.4 * (1 + fx) / 1.25, before.Map(future).Pnl(scenarios)[1], 1e-12);
        });

    [Fact]
    public void A_price_with_a_material_spread_and_no_series_is_doubted_and_a_rating_names_a_series()
    {
        Assert.Contains("credit risk is not measured", Assert.Single(Usual.Map(Plain with { Price = 100 }).Doubts).Message);
        Assert.Null(Usual.Map(Plain with { Price = Usual.Map(Plain).Bond.CleanPrice }).Doubts);
        var rated = Usual.Map(Plain with { Price = 100, SpreadBeta = 2, Tags = new Dictionary<string, string> { ["Rating"] = "ig" } });
        Assert.Null(rated.Doubts);
        var pv01 = Pv01.Of(rated.Exposures, 1);
        Close.Relative(2 * pv01.Rates.Value, pv01.Spreads, 1e-12);
    }

    [Fact]
    public void An_earlier_prices_spread_goes_on_with_its_series()
    {
        var book = Market().Catalog.Book;
        var widening = new Series(SeriesKind.Spread, "HY", Weekdays(Days), Enumerable.Range(0, Days).Select(day => 3 + (day / 100.0)).ToArray());
        book = book with { Market = [.. book.Market, widening] };
        var then = new MappedBook(book, Days - 11);
        var bond = Plain with { Price = 95, Spread = "HY", PriceDate = then.Today };
        Close.Absolute(then.Map(bond).Bond.Spread + 0.1, new MappedBook(book).Map(bond).Bond.Spread, 1e-10);
    }

    private static DateOnly Date(string text) => DateOnly.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static MappedBook Market(
        double[] curve = null, double spread = 1.2, double fx = 1.25, double price = 42, Revaluation revaluation = Revaluation.Full)
    {
        var stock = Constant(SeriesKind.Price, "X", price, Days);
        var vertices = new[] { "1Y", "5Y", "10Y" }.Zip(curve ?? [2, 3, 3.5]);
        Series[] market =
        [
            stock,
            .. vertices.SelectMany(_ => new[] { "EUR", "USD" }, (vertex, code) => Constant(SeriesKind.Rate, $"{code}:{vertex.First}", vertex.Second, Days)),
            Constant(SeriesKind.Spread, "IG", spread, Days), Constant(SeriesKind.Real, "EUR:10Y", 0.5, Days), Constant(SeriesKind.Fx, "EURUSD", fx, Days),
            Constant(SeriesKind.Fixing, "OVERNIGHT", 1.8, Days),
            new(SeriesKind.Fixing, "CPI", new DateOnly[] { new(2017, 1, 1), new(2017, 12, 1), new(2018, 1, 1) }, new double[] { 100, 102, 103 }),
        ];
        return new(Book(stock) with { Market = market }, revaluation: revaluation);
    }
}
