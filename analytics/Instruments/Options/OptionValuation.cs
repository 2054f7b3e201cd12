using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>Values an option on one day, and finds how the factors move its model's inputs.</summary>
internal sealed class OptionValuation(OptionContract option, MarketSnapshot market)
{
    // Exchanges list strikes some 25 times from the spot. Pounds for pence are 100 times.
    private const double FarStrike = 50;

    private Doubt[]? doubts;

    public MappedInstrument Map()
    {
        var (model, rates, yields) = Inputs(market);
        var (volatility, surface) = Volatility(model);
        model = model with { Volatility = volatility };
        if (option.Price is null && model.Strike / model.Spot is > FarStrike or < 1 / FarStrike)
            Note("far strike", "strike", $"\"{option.Id}\" has a strike of {model.Strike}, and {option.Underlying.Id} is at {model.Spot:G6}. Use its unit.");
        var unit = option.WithGreeks(model);
        var scale = option.PerPoint * market.Fx(option.Currency);
        var fx = market.Market.Fx(option.Currency, null);
        var isOnPair = option.Underlying is CurrencyPair;
        var isRepriced = market.Basis.Revaluation is Revaluation.Full or Revaluation.Exact;

        // The first exposure is to the underlying. On a pair, that is one currency against the other.
        var (spotMove, link) = SpotExposure(model);
        var delta = unit.Delta * scale;
        var cashDelta = unit.Delta * model.Spot * scale;
        List<Exposure> all = spotMove is { } first ? [first with { Amount = delta * first.Amount }] : [];
        if (isOnPair && fx is { } quote)
            all.Add(new(quote, (unit.Value * scale) - cashDelta));

        // A future's price doesn't grow with the rate, so the two effects are one.
        var rho = option.Underlying is Future ? unit.Rho + unit.YieldRho : unit.Rho;
        foreach (var move in rates)
            all.Add(move with { Amount = move.Amount * rho * scale });
        foreach (var move in isOnPair ? yields : [])
            all.Add(move with { Amount = move.Amount * unit.YieldRho * scale });
        foreach (var move in isRepriced && surface is not null ? surface.Moves(model.Strike / model.Spot) : [])
            all.Add(move with { Amount = unit.Vega * move.Amount * scale });
        if (!isOnPair && fx is { } currency)
            all.Add(new(currency, unit.Value * scale));

        Exposure[] exposures = [.. all];
        var perChange = spotMove?.Amount ?? model.Spot;
        return new(option.Id, unit.Value * scale, model.Spot * scale, exposures)
        {
            Link = link is null ? null : link with { Amount = delta * link.Amount },
            Doubts = doubts,
            ThroughUnderlying = new((unit.Value - ValueAtZeroSpot(model)) * scale, 0),
            Greeks = new(unit.Delta * option.PerPoint, unit.Gamma * option.PerPoint, unit.Vega * scale / 100)
            {
                Theta = unit.Theta * scale / 365,
                Rho = rho * scale / 100,
                CashDelta = cashDelta,
                CashGamma = unit.Gamma * model.Spot * model.Spot * scale / 100,
                ImpliedVolatility = 100 * volatility,
            },
            Nonlinear = market.Basis.Revaluation switch
            {
                Revaluation.Delta => null,
                Revaluation.DeltaGamma => new DeltaGammaRepricer
                {
                    Exposures = exposures,
                    Factor = exposures[0].Factor,
                    Less = isOnPair && spotMove is not null ? fx : null,
                    Gamma = unit.Gamma * perChange * perChange * scale,
                },
                _ => new OptionRepricer
                {
                    Exposures = exposures,
                    Model = model,
                    IsAmerican = option.IsAmerican,
                    Scale = scale,
                    Spot = spotMove,
                    IsOnPair = isOnPair,
                    Rates = rates,
                    Yields = yields,
                    Surface = surface,
                    Fx = fx,
                    YearsPassing = market.Basis.DaysPassing / 365.0,
                    ShareOfMove = ShareOfMove(),
                },
            },
        };
    }

    private static (double Rate, Exposure[] Moves) Rate(MarketSnapshot day, Currency currency, double? percent, double years)
    {
        if (percent is { } given)
            return (given / 100, []);
        var curve = day.Curve(currency);
        var (first, second, weight) = curve.Around(years);
        Exposure[] moves = [new(curve.Vertices[first].Factor, weight * 1e-4), new(curve.Vertices[second].Factor, (1 - weight) * 1e-4)];
        return (curve.Rate(years), Array.FindAll(moves, move => move.Amount != 0));
    }

    // Of something that gains one when the spot rises by one.
    private (Exposure? Exposure, IndexLink? Link) SpotExposure(BlackScholes model) => option.Underlying switch
    {
        CurrencyPair pair => (market.Market.Fx(pair.Unit, null) is { } unit ? new Exposure(unit, model.Spot) : null, null),
        _ => option.Asset!.PriceExposure(market, 1),
    };

    // All but the volatility.
    private (BlackScholes Model, Exposure[] Rates, Exposure[] Yields) Inputs(MarketSnapshot day)
    {
        var spot = option.Spot(day);
        if (spot <= 0)
        {
            throw new InputException(
                option.At("underlying"),
                $"\"{option.Underlying.Id}\" is at {spot} on {day.Date:O}, and Black-Scholes needs a price above zero. Choose another date.");
        }

        var years = day.YearsTo(option.Maturity);
        var rate = Rate(day, option.Currency, option.Rate, years);
        var yield = option.Underlying switch
        {
            Future => rate,
            CurrencyPair pair => Rate(day, pair.Unit, option.ForeignRate, years),
            _ => (Rate: option.Yield / 100, Moves: []),
        };
        return (new(option.Right, spot, option.Strike, years, 0, rate.Rate, yield.Rate), rate.Moves, yield.Moves);
    }

    private (double Volatility, VolatilitySurface? Surface) Volatility(BlackScholes today)
    {
        var name = option.VolatilitySeries;
        if (option.Price is null && name is null)
            return (option.Volatility!.Value / 100, null);
        var surface = name is null ? null : VolatilitySurface.Of(market, name, today.Years);
        if ((option.Price ?? option.Volatility) is not null)
        {
            var day = QuoteDay();
            var quoted = Inputs(day).Model;
            var own = Implied(quoted, day.Date) ?? option.Volatility / 100;
            if (name is null)
                return (own!.Value, null);
            surface = surface! with { Scale = own / VolatilitySurface.Of(day, name, quoted.Years).At(quoted.Strike / quoted.Spot) ?? 1 };
        }

        return (surface!.At(today.Strike / today.Spot), surface);
    }

    // At that day's own closes, which a dividend since then has not adjusted.
    private MarketSnapshot QuoteDay()
    {
        var day = option.PriceDate is { } date ? market.On(date) : market.AsStated;
        if (day.Date >= option.Maturity)
            day = market;
        if (Math.Abs((option.PriceDate?.DayNumber - day.Date.DayNumber) ?? 0) > TradingCalendar.LongestHoliday)
        {
            Note("quoted later", "priceDate", $"\"{option.Id}\" is quoted on {option.PriceDate:O}, but its volatility is found at the closes of {day.Date:O}. "
                + "Add the closes of its own day.");
        }

        return day with { Basis = day.Basis with { StatedDay = day.Basis.Day } };
    }

    // Null where it has no price, or one that implies nothing and a volatility to fall back on.
    private double? Implied(BlackScholes model, DateOnly date)
    {
        if (option.Price is not { } price)
            return null;
        if (ImpliedVolatility.Of(price, model, option.Value) is { } implied)
        {
            if (implied > Math.Max(1.5, 4 * option.Volatility / 100 ?? double.MaxValue))
            {
                var doubt = $"the price of \"{option.Id}\" implies a volatility of {implied:0%}. Check it, and whether its underlying has split since.";
                Note("high volatility", "price", doubt);
            }

            return implied;
        }

        var (lower, upper) = ImpliedVolatility.Bounds(model, option.Value, option.IsAmerican);
        var fault = price > lower && price < upper ? "implies a volatility above 1000%, and is near the top of" : "is outside";
        var message = $"the price of \"{option.Id}\", {price}, {fault} its no-arbitrage bounds: {lower:0.####} to {upper:0.####}, "
            + $"with {option.Underlying.Id} at {model.Spot:0.####} on {date:O}.";
        if (option.Volatility is not { } instead)
            throw new InputException(option.At("price"), $"{message} Write its price on one unit of the underlying, check its terms, or give a volatility.");
        Note("no implied volatility", "price", $"{message} It is valued at a volatility of {instead:0.#}% instead.");
        return null;
    }

    // A scenario has only its whole move. Variance grows with trading days, so the move until an earlier expiry goes by their root.
    private double ShareOfMove()
    {
        var life = option.Maturity.DayNumber - market.Date.DayNumber;
        return life >= market.Basis.DaysPassing ? 1 : Math.Sqrt(ShareOfTradingDays(life));
    }

    // Of those that pass, the share within so many days from today.
    private double ShareOfTradingDays(int life)
    {
        var tradesAtWeekends = Enumerable.Range(0, 7).Any(back => TradingCalendar.IsWeekend(market.Market.Calendar[Math.Max(market.Basis.Day - back, 0)]));
        int TradingDays(int days) => Enumerable.Range(1, days).Count(day => tradesAtWeekends || !TradingCalendar.IsWeekend(market.Date.AddDays(day)));
        return (double)TradingDays(life) / Math.Max(TradingDays(market.Basis.DaysPassing), 1);
    }

    // A put is then sure of its strike: at expiry, or at once if that pays more and it may be exercised.
    private double ValueAtZeroSpot(BlackScholes model) =>
        option.Right == OptionRight.Put ? model.Strike * Math.Max(Math.Exp(-model.Rate * model.Years), option.IsAmerican ? 1 : 0) : 0;

    private void Note(string kind, string column, string message) => doubts = [.. doubts ?? [], new(kind, option.At(column), message)];
}
