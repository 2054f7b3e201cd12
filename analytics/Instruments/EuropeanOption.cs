using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics;

/// <summary>An option position's sensitivities.</summary>
/// <param name="Delta">The units of the underlying that it behaves like.</param>
/// <param name="Gamma">The change in delta when the underlying's price rises by one.</param>
/// <param name="Vega">Base currency gained when volatility rises by one percentage point.</param>
public sealed record Greeks(double Delta, double Gamma, double Vega);

/// <summary>A European option on a priced asset, valued by Black-Scholes-Merton.</summary>
public sealed record EuropeanOption : Derivative
{
    public required OptionRight Right { get; init; }

    public required double Strike { get; init; }

    public required DateOnly Maturity { get; init; }

    /// <summary>A fixed implied volatility, in percent. Give this or <see cref="VolatilitySeries"/>.</summary>
    public double? Volatility { get; init; }

    /// <summary>The factor of its implied volatility, such as <c>VOL:VIX</c>.</summary>
    public string? VolatilitySeries { get; init; }

    /// <summary>The underlying's continuous dividend yield, in percent.</summary>
    public double Yield { get; init; }

    /// <summary>A fixed continuous interest rate in percent, in place of the currency's curve.</summary>
    public double? Rate { get; init; }

    internal override string AssetClass => "option";

    internal override DateOnly? Expiry => Maturity;

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPositive(problems, "strike", Strike);
        if (Underlying is not PricedAsset)
        {
            problems.Add(At("underlying"), $"\"{Underlying.Id}\" is of type {Underlying.AssetClass}. "
                + "An option's underlying is a price series, an equity, a commodity or a crypto asset.");
        }

        var hasOneVolatility = VolatilitySeries is null
            ? Volatility is not null
            : Volatility is null && new FactorId(VolatilitySeries).Kind == SeriesKind.Volatility;
        if (!hasOneVolatility)
            problems.Add(At("volatility"), $"\"{Id}\" needs one volatility: a number in percent, such as 20, or a series, such as VOL:VIX.");
        if (Volatility is not (null or (>= 1 and <= 1000)))
            problems.Add(At("volatility"), $"\"{Id}\" has a volatility of {Volatility}%. Write it in percent, from 1 to 1000: 20, not 0.2.");
        foreach (var (column, percent) in new[] { ("yield", Yield), ("rate", Rate ?? 0) })
        {
            if (percent is not (>= -100 and <= 100))
                problems.Add(At(column), $"\"{Id}\" has a {column} of {percent}%. Write it in percent, such as 1.5.");
        }
    }

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        if (Rate is null)
            needs.Curve(Currency);
        if (VolatilitySeries is not null)
            needs.Series(VolatilitySeries, At("volatility"));
    }

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var asset = (PricedAsset)Underlying;
        var spot = asset.Price(market);
        if (spot <= 0)
        {
            throw new InputException(
                At("underlying"), $"\"{asset.Id}\" is at {spot} on {market.Date:O}, and Black-Scholes needs a price above zero. Choose another date.");
        }

        var years = market.YearsTo(Maturity);
        FactorId? volatility = VolatilitySeries is null ? null : market.Market.Factor(VolatilitySeries, Source);
        var sigma = (volatility is { } series ? market.Level(series) : Volatility!.Value) / 100;
        var curve = Rate is null ? market.Curve(Currency) : null;
        var rate = curve?.Rate(years) ?? (Rate!.Value / 100);
        var model = new BlackScholes(Right, spot, Strike, years, sigma, rate, Yield / 100);
        var scale = Multiplier * market.Fx(Currency);

        // What one unit of each factor's change does to the model's inputs.
        var (spotMove, _) = asset.PriceExposure(market, 1);
        var rateMoves = curve is null ? [] : RateMoves(curve, years);
        var fx = market.Market.Fx(Currency, null);
        var value = model.Value;
        var (delta, link) = asset.PriceExposure(market, model.Delta * scale);
        List<Exposure> all = [delta];
        foreach (var move in rateMoves)
            all.Add(move with { Amount = move.Amount * model.Rho * scale });
        if (market.Basis.Revaluation is Revaluation.Full or Revaluation.Exact && volatility is { } vega)
            all.Add(new(vega, model.Vega * sigma * scale));
        if (fx is { } currency)
            all.Add(new(currency, value * scale));

        Exposure[] exposures = [.. all];
        return new(Id, value * scale, spot * scale, exposures)
        {
            Link = link,
            Greeks = new(model.Delta * Multiplier, model.Gamma * Multiplier, model.Vega * scale / 100),
            Nonlinear = market.Basis.Revaluation switch
            {
                Revaluation.Delta => null,
                Revaluation.DeltaGamma =>
                    new DeltaGammaRepricer { Exposures = exposures, Factor = spotMove.Factor, Gamma = model.Gamma * spotMove.Amount * spotMove.Amount * scale },
                _ => new BlackScholesRepricer
                {
                    Exposures = exposures,
                    Model = model,
                    Scale = scale,
                    Spot = spotMove,
                    Rates = rateMoves,
                    Volatility = volatility,
                    Fx = fx,
                },
            },
        };
    }

    internal override IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market) =>
        [(Currency, Multiplier * Math.Max((Right == OptionRight.Call ? 1 : -1) * (((PricedAsset)Underlying).Price(market) - Strike), 0))];

    private static Exposure[] RateMoves(ZeroCurve curve, double years)
    {
        var (first, second, weight) = curve.Around(years);
        Exposure[] moves = [new(curve.Vertices[first].Factor, weight * 1e-4), new(curve.Vertices[second].Factor, (1 - weight) * 1e-4)];
        return Array.FindAll(moves, move => move.Amount != 0);
    }
}
