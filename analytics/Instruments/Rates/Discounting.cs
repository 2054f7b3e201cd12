using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>How flows in one currency are valued: at e^(−(r(t) + s(t)) t), with t in days/365.</summary>
internal sealed record Discounting(MarketSnapshot Market, Currency Currency, ZeroCurve Rates)
{
    /// <summary>s(t), as a decimal.</summary>
    public Func<double, double> Spread { get; init; } = _ => 0;

    /// <summary>The spreads that move s, each by <see cref="SpreadBeta"/> times its own change.</summary>
    public ZeroCurve? Credit { get; init; }

    public double SpreadBeta { get; init; } = 1;

    /// <summary>The day to which flows are discounted.</summary>
    public DateOnly Settlement { get; init; } = Market.Date;

    /// <summary>The day from which times are counted on the curves.</summary>
    public DateOnly Today { get; init; } = Market.Date;

    /// <summary>What every amount is multiplied by, such as an index ratio.</summary>
    public double Scale { get; init; } = 1;

    public double YearsTo(DateOnly date) => (date.DayNumber - Today.DayNumber) / 365.0;

    /// <summary>The time over which rates discount a flow.</summary>
    public double RateYears(CashFlow flow) => YearsTo(flow.GrowsFrom ?? flow.Date);

    /// <summary>Each flow's value on the day of settlement, in its own currency and before <see cref="Scale"/>.</summary>
    public double[] Values(IEnumerable<CashFlow> flows)
    {
        var toSettlement = Factor(new(Settlement, 1));
        return [.. flows.Select(flow => flow.Amount * Factor(flow) / toSettlement)];
    }

    private double Factor(CashFlow flow)
    {
        var years = YearsTo(flow.Date);
        var rateYears = RateYears(flow);
        return Math.Exp(-(Rates.Rate(rateYears) * rateYears) - (Spread(years) * years));
    }
}
