using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>What the holder of a swap does with the fixed rate.</summary>
public enum SwapSide
{
    Receive,
    Pay,
}

/// <summary>
/// An interest-rate swap: a fixed bond against a floating leg that is worth par on its reset dates, on one curve. The quantity is the notional.
/// </summary>
public sealed record Swap : FixedRateInstrument
{
    public SwapSide Side { get; init; }

    /// <summary>The day from which both legs accrue. By default, long ago.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>Floating payments a year. By default, as many as fixed ones.</summary>
    public int? FloatFrequency { get; init; }

    /// <summary>By default, ACT/360.</summary>
    public DayCount? FloatDayCount { get; init; }

    /// <summary>Over the floating rate, in percent.</summary>
    public double Margin { get; init; }

    public FloatingRate Floating { get; init; } = new();

    internal override string AssetClass => "swap";

    internal override bool IsUnfunded => true;

    internal override CouponSchedule Schedule => new(Maturity, Frequency, DayCount ?? Analytics.DayCount.ActualActual, Start);

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckFrequency(problems, "floatFrequency", FloatFrequency);
        CheckOrder(problems, "start", Start, "maturity", Maturity);
        CheckPercent(problems, "margin", Margin);
        CheckPercent(problems, "fixing", Floating.Fixing);
    }

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        needs.Fixings(Floating.Reference);
    }

    internal override MappedInstrument MapLive(MarketSnapshot market)
    {
        List<Doubt> doubts = [];
        var sign = Side == SwapSide.Receive ? 1 : -1;
        var fixedLeg = FixedInterest(market.Date).SelectMany(coupon => coupon.Flows).Append(new(Maturity, 1));
        var received = fixedLeg.Select(flow => flow with { Amount = sign * flow.Amount });
        var paid = FloatingLeg(market, doubts).Select(flow => flow with { Amount = -sign * flow.Amount });
        var discounting = new Discounting(market, Currency, market.Curve(Vertices(market.Market)));
        var mapped = new CashFlowMap(market).Add(discounting, Payments.Certain([.. received, .. paid])).ToInstrument(Id, market.Fx(Currency));
        return doubts.Count == 0 ? mapped : mapped with { Doubts = [.. doubts] };
    }

    internal override Instrument QuotedOn(DateOnly date) => Floating.IsUndated ? this with { Floating = Floating with { FixingDate = date } } : this;

    internal override IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market)
    {
        var eve = Maturity.AddDays(-1);
        var net = FixedInterest(eve)[^1].Amount - FloatingInterest(market.On(eve), eve, [])[^1].Amount;
        return [(Currency, Side == SwapSide.Receive ? net : -net)];
    }

    /// <summary>The floating coupons that are paid strictly after a date.</summary>
    internal List<Interest> FloatingInterest(MarketSnapshot market, DateOnly after, List<Doubt> doubts)
    {
        var schedule = new CouponSchedule(Maturity, FloatFrequency ?? Frequency, FloatDayCount ?? Analytics.DayCount.Actual360, Start);
        return Floating.Interest(this, [.. schedule.Periods(after)], Margin / 100, market, doubts);
    }

    // With the notional, all that is projected is worth par at the next reset, plus its margins.
    private IEnumerable<CashFlow> FloatingLeg(MarketSnapshot market, List<Doubt> doubts)
    {
        var coupons = FloatingInterest(market, market.Date, doubts);
        var first = coupons[0];
        yield return first.Margin is null ? new(first.Period.End, 1 + first.Amount) : new(first.Period.Start, 1);
        foreach (var coupon in coupons.Where(coupon => coupon.Margin is not (null or 0)))
            yield return new(coupon.Period.End, coupon.Margin!.Value * coupon.Period.Years);
    }
}
