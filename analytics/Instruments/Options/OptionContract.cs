using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Options;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>
/// An option on a priced asset, a future or a currency pair. Its volatility is the one that its <see cref="Price"/> implies, or else
/// <see cref="Volatility"/>, or else that of its <see cref="VolatilitySeries"/>.
/// </summary>
public abstract record OptionContract : Derivative
{
    private protected OptionContract()
    {
    }

    public required OptionRight Right { get; init; }

    public required double Strike { get; init; }

    public required DateOnly Maturity { get; init; }

    /// <summary>An implied volatility, in percent. Beside a <see cref="Price"/>, it serves only if that price implies none.</summary>
    public double? Volatility { get; init; }

    /// <summary>
    /// A volatility series or surface, such as <c>VOL:VIX</c> or <c>VOL:SPX</c>. An option with a price or a volatility of its own only
    /// borrows its moves, in proportion.
    /// </summary>
    public string? VolatilitySeries { get; init; }

    /// <summary>Its market price, on one unit of the underlying.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Price { get; init; }

    /// <summary>The day of its price or its volatility. By default, the as-of date.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? PriceDate { get; init; }

    /// <summary>The underlying's continuous dividend yield, in percent.</summary>
    public double Yield { get; init; }

    /// <summary>A fixed continuous interest rate in percent, in place of the currency's curve.</summary>
    public double? Rate { get; init; }

    /// <summary>On a currency pair, the same for the currency that is bought or sold.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? ForeignRate { get; init; }

    internal override string AssetClass => "option";

    internal override DateOnly? Expiry => Maturity;

    internal virtual bool IsAmerican => false;

    /// <summary>What one contract gains per point of its price. A multiplier of one on a future is one future.</summary>
    internal double PerPoint => Underlying is Future future && Multiplier == 1 ? future.Multiplier : Multiplier;

    private Place SeriesPlace => At(Volatility is null ? "volatility" : "volatilitySeries");

    internal abstract double Value(BlackScholes model);

    internal abstract OptionValue WithGreeks(BlackScholes model);

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPositive(problems, "strike", Strike);
        CheckUnderlying(problems);
        var hasVolatility = VolatilitySeries is null ? (Price ?? Volatility) is not null : new FactorId(VolatilitySeries).Kind == SeriesKind.Volatility;
        if (!hasVolatility)
            problems.Add(SeriesPlace, $"\"{Id}\" needs one volatility: a number in percent, such as 20, or a series, such as VOL:VIX. Or give its price.");
        if (Volatility is not (null or (>= 1 and <= 1000)))
            problems.Add(At("volatility"), $"\"{Id}\" has a volatility of {Volatility}%. Write it in percent, from 1 to 1000: 20, not 0.2.");
        if (Price is not (null or (>= 0 and <= Limits.Amount)))
            problems.Add(At("price"), $"\"{Id}\" has a price of {Price}. Write its price on one unit of the underlying, without a sign for a short.");
        CheckPercent(problems, "yield", ForeignRate ?? Yield);
        CheckPercent(problems, "rate", Rate);
    }

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        if (Rate is null)
            needs.Curve(Currency);
        if (Underlying is CurrencyPair pair && ForeignRate is null)
            needs.Curve(pair.Unit, "underlying");
        if (VolatilitySeries is not null)
            needs.Curve(market => market.Curve(SeriesKind.Volatility, VolatilitySeries, SeriesPlace));
    }

    internal override Instrument QuotedOn(DateOnly date)
    {
        var pinned = (OptionContract)base.QuotedOn(date);
        var isQuoted = Price is not null || (Volatility is not null && VolatilitySeries is not null);
        return isQuoted && PriceDate is null ? pinned with { PriceDate = date } : pinned;
    }

    internal override MappedInstrument MapLive(MarketSnapshot market) => new OptionValuation(this, market).Map();

    // One on a currency pair is delivered. Any other is settled in cash.
    internal override IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market)
    {
        var units = PerPoint * (Right == OptionRight.Call ? 1 : -1);
        var payoff = units * (Spot(market) - Strike);
        return Underlying is CurrencyPair pair && payoff > 0 ? [(pair.Unit, units), (Currency, -units * Strike)] : [(Currency, Math.Max(payoff, 0))];
    }

    internal double Spot(MarketSnapshot market) => Underlying is CurrencyPair pair ? market.Fx(pair.Unit) / market.Fx(Currency) : Asset!.Price(market);

    private void CheckUnderlying(ProblemList problems)
    {
        if (Underlying is not (PricedAsset or CurrencyPair or Future { Underlying: PricedAsset }))
        {
            problems.Add(At("underlying"), $"\"{Underlying.Id}\" is of type {Underlying.AssetClass}. An option's underlying is a price series, "
                + "an equity, a commodity, a crypto asset, a currency pair, or a future on a price series.");
        }

        if (Underlying is CurrencyPair pair && pair.Unit.Major == Currency.Major)
            problems.Add(At("underlying"), $"\"{pair.Id}\" prices {Currency} in itself. Name a pair like EURUSD.");
        if (Underlying is Future { Maturity: { } last } && last < Maturity)
            problems.Add(At("maturity"), $"\"{Id}\" expires after its future, which ends on {last:O}. Correct the date, or name a later future.");
        if (Yield != 0 && Underlying is Future or CurrencyPair)
            problems.Add(At("yield"), $"\"{Id}\" is on a {Underlying.AssetClass}, which pays no dividends. Clear the yield.");
        if (ForeignRate is not null && Underlying is not CurrencyPair)
            problems.Add(At("yield"), $"\"{Id}\" has a foreign rate, but is not on a currency pair. Give it as the yield.");
    }
}
