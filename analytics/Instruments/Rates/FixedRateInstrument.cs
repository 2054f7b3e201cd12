using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>Something that pays a fixed coupon until it matures.</summary>
public abstract record FixedRateInstrument : Instrument
{
    private protected FixedRateInstrument()
    {
    }

    /// <summary>In percent a year.</summary>
    public required double Coupon { get; init; }

    public required DateOnly Maturity { get; init; }

    /// <summary>Coupons a year: 1, 2, 3, 4, 6 or 12.</summary>
    public required int Frequency { get; init; }

    /// <summary>By default ACT/ACT, but ACT/360 for a floating-rate note and ACT/365 for a bill.</summary>
    public DayCount? DayCount { get; init; }

    /// <summary>The name of a second curve of its currency, such as <c>SOFR</c>, on which it is discounted and projected.</summary>
    public string? Curve { get; init; }

    internal override DateOnly? Expiry => Maturity;

    internal abstract CouponSchedule Schedule { get; }

    // Yen and franc bonds have had such coupons, and 0.01% was what issuers wrote when rates were below zero.
    private protected virtual bool CouponLooksLikeFraction => Coupon is > 0.01 and < 0.1 && Currency.Code is not ("JPY" or "CHF");

    internal override void CheckTerms(ProblemList problems)
    {
        CheckFrequency(problems, "frequency", Frequency);
        if (Coupon is not (> -10 and <= 100))
            problems.Add(At("coupon"), $"\"{Id}\" has a coupon of {Coupon}%. Write it in percent, such as 2.5.");
    }

    internal override IEnumerable<Doubt> Doubts()
    {
        if (CouponLooksLikeFraction)
        {
            var message = $"\"{Id}\" has a coupon of {Coupon}%, which looks like a fraction. In percent, write {Coupon * 100:G6}.";
            yield return new("coupon as a fraction", At("coupon"), message);
        }
    }

    internal override void Require(MarketNeeds needs)
    {
        needs.Fx(Currency);
        needs.Curve(Vertices);
    }

    /// <summary>Those of the curve that it is discounted on.</summary>
    internal virtual Vertex[] Vertices(MarketData market) => market.Curve(Currency, At(Curve is null ? "currency" : "curve"), Curve);

    /// <summary>The coupons that are paid strictly after a date.</summary>
    internal List<Interest> FixedInterest(DateOnly after) => [.. Schedule.Periods(after).Select(period => new Interest(period, Coupon / 100))];

    private protected void CheckFrequency(ProblemList problems, string column, int? frequency)
    {
        if (frequency is not (null or 1 or 2 or 3 or 4 or 6 or 12))
            problems.Add(At(column), $"\"{Id}\" has frequency {frequency}. Write the coupons a year: 1, 2, 3, 4, 6 or 12.");
    }

    private protected void CheckOrder(ProblemList problems, string column, DateOnly? date, string laterTerm, DateOnly? later)
    {
        if (date >= later)
            problems.Add(At(column), $"the {column} of \"{Id}\", {date:O}, is not before its {laterTerm}, {later:O}. Correct one of them.");
    }
}
