namespace RiskGrid.Analytics.Tests;

public class PublicFaceTests
{
    private static readonly Currency Dollar = Currency.Parse("USD");
    private static readonly DateOnly Today = new(2024, 5, 15);

    // Hull's example of Black-Scholes: half a year, here as a year at half the variance and half the rate.
    private static readonly EuropeanOption Call = new()
    {
        Id = "call",
        Currency = Dollar,
        Underlying = new Equity { Id = "OAK", Currency = Dollar },
        Multiplier = 100,
        Right = OptionRight.Call,
        Strike = 40,
        Maturity = Today.AddDays(365),
        Volatility = 20 / Math.Sqrt(2),
        Rate = 5,
    };

    [Fact]
    public void An_option_is_priced_whatever_index_or_proxy_its_underlying_has()
    {
        var stock = new Equity { Id = "OAK", Currency = Dollar, Index = "SPX", Proxy = "ELM" };
        var future = new Future { Id = "future", Currency = Dollar, Underlying = stock, Multiplier = 50 };
        Assert.Equal(Pricing.Of(Call, Today, 42).Premium, Pricing.Of(Call with { Underlying = stock }, Today, 42).Premium);
        Close.Relative(
            Pricing.Of(Call with { Yield = 5 }, Today, 42).Premium.Value, Pricing.Of(Call with { Underlying = future }, Today, 42).Premium.Value, 1e-12);
    }

    [Fact]
    public void A_bond_that_settles_in_a_year_is_quoted_for_that_day()
    {
        var bond = new Bond { Id = "bond", Currency = Dollar, Coupon = 10, Maturity = Today.AddYears(2), Frequency = 1, Yield = 5 };
        Close.Relative(110 / 1.05, Pricing.Of(bond with { Settlement = Today.AddYears(1) }, Today).CleanPrice, 1e-10);
    }

    [Fact]
    public void A_normal_model_on_steady_moves_gives_the_normal_quantile_and_shortfall()
    {
        var forecast = new VarModel("normal").Forecast([.. Enumerable.Range(0, 600).Select(day => day % 2 == 0 ? 100.0 : -100)]);
        Close.Relative(232.634787404, forecast.Var, 1e-10);
        Close.Relative(266.521422035, forecast.Es.Value, 1e-10);
    }

    [Theory]
    [InlineData("qr")]
    [InlineData("hs:horizon=overlap")]
    public void Each_rolled_day_is_the_forecast_from_the_days_before_it(string name)
    {
        var model = new VarModel(name, new(0.975));
        double[] pnl = [.. Simulated.Normal(3, model.MinimumDays + 100)];
        DateOnly[] dates = [.. Simulated.Weekdays(pnl.Length)];
        var days = model.Roll(dates, pnl);
        Assert.Equal(dates[^100..], days.Select(day => day.Date));
        Close.Relative(model.Forecast(pnl[..^1]).Var, days[^1].Var, 1e-12);
        Assert.Equal(days.Count(day => day.Pnl < -day.Var), model.Backtest(dates, pnl).Results[0].Breaches);
    }

    [Fact]
    public void A_series_that_cant_be_used_is_refused_with_the_remedy()
    {
        static string Refusal(Func<object> use) => Assert.Throws<InputException>(use).Message;
        var model = new VarModel("hs:window=100");
        Assert.Contains("needs a book's factors", Refusal(() => new VarModel("mc")));
        Assert.Contains("needs 100 days, and there are 99", Refusal(() => model.Forecast(new double[99])));
        Assert.Contains("index 100 is NaN", Refusal(() => model.Forecast([.. new double[100], double.NaN])));
        Assert.Contains("oldest first", Refusal(() => model.Roll([.. Simulated.Weekdays(101).Reverse()], new double[101])));
        Assert.Contains("understated", Assert.Single(new VarModel("qr:window=50,warmup=20").Forecast(Simulated.Normal(1, 70)).Warnings));
    }

    [Theory]
    [InlineData("auto", 0.8)]
    [InlineData("hs:window=50", 0.99)]
    [InlineData("hs:window=50,horizon=overlap", 0.99)]
    public void A_model_that_cant_work_at_a_confidence_is_refused_by_its_name_and_no_flag(string name, double confidence)
    {
        var refusal = Assert.Throws<InputException>(() => new VarModel(name, new Confidence(confidence)));
        Assert.StartsWith($"model: {name} ", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(15)]
    [InlineData(18)]
    public void A_bond_has_the_price_that_its_yield_gives_on_a_weekday_or_at_a_weekend(int day)
    {
        var date = new DateOnly(2024, 5, day);
        var bond = new Bond { Id = "bond", Currency = Dollar, Coupon = 10, Maturity = date.AddYears(2), Frequency = 1, Yield = 5 };
        var quote = Pricing.Of(bond, date);
        Close.Relative((10 / 1.05) + (110 / 1.05 / 1.05), quote.CleanPrice, 1e-10);
        Close.Relative(((10 / 1.05) + (220 / 1.05 / 1.05)) / quote.DirtyPrice / 1.05, quote.Duration.Value, 1e-9);
        Close.Relative(5, Pricing.Of(bond with { Yield = null, Price = quote.CleanPrice }, date).Yield.Value, 1e-9);
        Assert.Contains("like a fraction", Assert.Throws<InputException>(() => Pricing.Of(bond with { Coupon = 0.045 }, date)).Message);
        Assert.Contains("its own day", Assert.Throws<InputException>(() => Pricing.Of(bond with { Settlement = date.AddDays(-90) }, date)).Message);
        Assert.Contains("no price and no yield", Assert.Throws<InputException>(() => Pricing.Of(bond with { Yield = null }, date)).Message);
    }

    [Fact]
    public void A_bond_that_settles_after_its_maturity_is_refused()
    {
        var bond = new Bond { Id = "bond", Currency = Dollar, Coupon = 10, Maturity = Today.AddYears(2), Frequency = 1, Yield = 5 };
        var refusal = Assert.Throws<InputException>(() => Pricing.Of(bond with { Settlement = Today.AddYears(3) }, Today));
        Assert.Contains("is not before its maturity", refusal.Message);
    }

    [Fact]
    public void An_option_has_its_textbook_value_and_its_price_gives_back_its_volatility()
    {
        var price = Pricing.Of(Call, Today, 42);
        Assert.Equal(4.7594, price.Premium.Value, 4);
        Assert.Equal(77.91, price.Delta.Value, 2);
        Close.Relative(Call.Volatility.Value, Pricing.Of(Call with { Volatility = null, Price = price.Premium }, Today, 42).ImpliedVolatility.Value, 1e-8);
        Assert.Contains("no-arbitrage", Assert.Throws<InputException>(() => Pricing.Of(Call with { Price = 1 }, Today, 42)).Message);
    }

    [Fact]
    public void An_option_on_a_pair_or_a_future_is_one_on_an_asset_that_yields_the_rate()
    {
        var expected = Pricing.Of(Call with { Yield = 5 }, Today, 42).Premium.Value;
        var pair = new CurrencyPair { Id = "EURUSD", Currency = Dollar, Unit = Currency.Parse("EUR") };
        var future = new Future { Id = "future", Currency = Dollar, Underlying = Call.Underlying, Multiplier = 50 };
        Close.Relative(expected, Pricing.Of(Call with { Underlying = pair, ForeignRate = 5 }, Today, 42).Premium.Value, 1e-12);
        Close.Relative(expected, Pricing.Of(Call with { Underlying = future }, Today, 42).Premium.Value, 1e-12);
    }
}
