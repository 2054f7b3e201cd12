using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Something whose value is a quoted price.</summary>
public abstract record PricedAsset : Instrument
{
    private protected PricedAsset()
    {
    }

    /// <summary>Its price series, where that is not named like the instrument.</summary>
    public string? Series { get; init; }

    /// <summary>The price series that its beta is measured against.</summary>
    public string? Index { get; init; }

    /// <summary>
    /// The price series that stands in for it. Before its first price, its return is beta times the proxy's. With no prices at all, it moves as
    /// the proxy does, and needs a <see cref="StatedPrice"/>.
    /// </summary>
    public string? Proxy { get; init; }

    /// <summary>Its price by a statement, in its currency. It is used only while a proxy stands in for its own.</summary>
    public double? StatedPrice { get; init; }

    /// <summary>The day of <see cref="StatedPrice"/>. By default, the as-of date.</summary>
    public DateOnly? PriceDate { get; init; }

    public Moves Moves { get; init; }

    internal override PricedAsset Asset => this;

    internal string SeriesName => Series ?? Id;

    internal override void CheckTerms(ProblemList problems)
    {
        if (Index is not null && Moves == Moves.Absolute)
            problems.Add(At("index"), $"\"{Id}\" moves in absolute terms, so it has no returns to take a beta from. Clear the index or the moves.");
        if (Proxy is not null && Moves == Moves.Absolute)
            problems.Add(At("proxy"), $"\"{Id}\" moves in absolute terms, so no returns can stand in for its own. Clear the proxy or the moves.");
        CheckPositive(problems, "price", StatedPrice);
        foreach (var (column, name) in new[] { ("series", SeriesName), ("index", Index), ("proxy", Proxy) })
        {
            if (name is not null && !FactorId.MayBePrice(name))
                problems.Add(At(column), $"\"{name}\" is not a price. Name a series from the market's prices folder.");
        }
    }

    internal override void Require(MarketNeeds needs)
    {
        if (Proxy is not null && StatedPrice is not null && !needs.Has(SeriesName))
            needs.Price(Proxy, At("proxy"));
        else
            needs.Price(SeriesName, Source?.Column is null ? At(Series is null ? "id" : "series") : Source);
        needs.Fx(Currency);
        if (Index is not null)
            needs.StandIn(Index, At("index"));
        if (Proxy is not null)
            needs.StandIn(Proxy, At("proxy"));
    }

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        var value = Price(market) * market.Fx(Currency);
        var (exposure, link) = PriceExposure(market, market.Fx(Currency));
        if (market.Market.Fx(Currency, null) is not { } fx)
            return new(Id, value, Math.Abs(value), [exposure]) { Link = link };

        Exposure[] exposures = [exposure, new(fx, value)];
        var repricer = market.Basis.Revaluation == Revaluation.Exact ? new ForeignPriceRepricer { Exposures = exposures } : null;
        return new(Id, value, Math.Abs(value), exposures) { Link = link, Nonlinear = repricer };
    }

    internal override Instrument QuotedOn(DateOnly date) => StatedPrice is not null && PriceDate is null ? this with { PriceDate = date } : this;

    internal double Price(MarketSnapshot market) => OwnPrice(market) is { } own ? market.Level(own) : ProxiedPrice(market);

    /// <summary>The exposure of something that gains <paramref name="delta"/> in base currency when the price rises by one.</summary>
    internal (Exposure Exposure, IndexLink? Link) PriceExposure(MarketSnapshot market, double delta)
    {
        if (OwnPrice(market) is not { } own)
            return (new(market.Market.Factor(Proxy!, Source), delta * ProxiedPrice(market)), null);
        var amount = Moves == Moves.Absolute ? delta : delta * market.Level(own);
        if (Index is null)
            return (new(own, amount), null);

        var index = market.Market.Factor(Index, Source);
        var onIndex = market.Basis.Mapping == Mapping.Index;
        if (market.Factors[own].Beta(market.Factors[index], market.Basis.Day) is { } beta && market.Level(index) > 0)
        {
            var exposure = onIndex ? new Exposure(index, beta * amount) : new Exposure(own, amount);
            return (exposure, new IndexLink(own, index, beta, amount));
        }

        if (onIndex)
        {
            throw new InputException(
                At("index"),
                $"\"{Id}\" has no beta: up to {market.Date:O} there is no day on which it has a return and {index} moves. Add history, or clear the index.");
        }

        return (new(own, amount), null);
    }

    // Null on a day on which the proxy has to give its price.
    private FactorId? OwnPrice(MarketSnapshot market)
    {
        if (Proxy is null)
            return market.Market.Factor(SeriesName, Source);
        return market.Market.Find(SeriesName) is { } own && market.Factors[own].FirstDay <= market.Basis.Day ? own : null;
    }

    // The stated price, or else its first, carried to the day by the proxy.
    private double ProxiedPrice(MarketSnapshot market)
    {
        var own = StatedPrice is null ? market.Market.Sources(market.Market.Factor(SeriesName, Source)).Single().Quoted() : null;
        var price = StatedPrice ?? own!.Values.Span[0];
        var date = own?.Dates.Span[0] ?? PriceDate ?? market.AsStated.Date;
        var proxy = market.Factors[market.Market.Factor(Proxy!, Source)];

        // Reading the level refuses a proxy that has none by this day.
        _ = market.Level(proxy.Id);
        var priceDay = Math.Max(market.Market.Calendar.OnOrBefore(date), proxy.FirstDay);
        return price * (proxy.Levels[market.Basis.Day] / proxy.Levels[priceDay]);
    }
}

/// <summary>A stock, fund or index.</summary>
public sealed record Equity : PricedAsset
{
    internal override string AssetClass => "equity";
}

/// <summary>A commodity, held in the unit that its price is quoted for.</summary>
public sealed record Commodity : PricedAsset
{
    internal override string AssetClass => "commodity";
}

/// <summary>A crypto asset.</summary>
public sealed record Crypto : PricedAsset
{
    internal override string AssetClass => "crypto";
}
