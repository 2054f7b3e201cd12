using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>A day on which the issuer may redeem a bond, at a clean price per 100.</summary>
public sealed record BondCall(DateOnly Date, double Price);

/// <summary>A fixed-coupon bond. The quantity is face value, and the value is the dirty price.</summary>
public record Bond : FixedRateInstrument
{
    private const int LongestSettlement = 30;

    /// <summary>The clean price per 100 of face value. A constant spread over the curve is implied from it.</summary>
    public double? Price { get; init; }

    /// <summary>The yield to maturity in percent, in place of a price.</summary>
    public double? Yield { get; init; }

    /// <summary>The day of the price or yield. By default, the as-of date. On later days, its spread is carried on.</summary>
    public DateOnly? PriceDate { get; init; }

    /// <summary>The day from which interest accrues.</summary>
    public DateOnly? Issue { get; init; }

    /// <summary>With <see cref="Issue"/>, it makes a short or a long first period.</summary>
    public DateOnly? FirstCoupon { get; init; }

    /// <summary>The day that the price, accrued interest and yield are for. One that has passed is the day of the price.</summary>
    public DateOnly? Settlement { get; init; }

    /// <summary>Weekdays from the as-of date to settlement, in place of a date.</summary>
    public int SettlementDays { get; init; }

    /// <summary>The series or curve of credit spreads that it moves with, such as <c>HY</c>. By default, the one that its tag <c>rating</c> names.</summary>
    public string? Spread { get; init; }

    /// <summary>How far its spread moves for each basis point of that series. By default, 1.</summary>
    public double? SpreadBeta { get; init; }

    /// <summary>It is worth the least of its values to each of these days and to maturity.</summary>
    public IReadOnlyList<BondCall>? Calls { get; init; }

    internal override string AssetClass => "bond";

    internal override CouponSchedule Schedule => new(Maturity, Frequency, DayCount ?? UsualDayCount, Issue, FirstCoupon);

    /// <summary>Whether a price, a yield or the like fixes its spread.</summary>
    internal virtual bool IsQuoted => Price is not null || Yield is not null;

    private protected virtual DayCount UsualDayCount => Analytics.DayCount.ActualActual;

    private Doubt PriceIsFraction => new(
        "price as a fraction",
        At("price"),
        $"\"{Id}\" has a price of {Price} per 100, which looks like a fraction of its face value. If it is one, write {Price * 100:G8}.");

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPositive(problems, "price", Price);
        CheckOrder(problems, "issue", Issue, "maturity", Maturity);
        CheckOrder(problems, "settlement", Settlement, "maturity", Maturity);
        if (Issue < Maturity)
            CheckOrder(problems, "issue", Issue, "first coupon", FirstCoupon);
        if (FirstCoupon > Maturity)
            CheckOrder(problems, "firstCoupon", FirstCoupon, "maturity", Maturity);
        if (Yield is not (null or (> -50 and <= 1000)))
            problems.Add(At("yield"), $"\"{Id}\" has a yield of {Yield}%. Write it in percent, such as 4.5.");
        if (SettlementDays is < 0 or > LongestSettlement)
            problems.Add(At("settlement"), $"\"{Id}\" settles after {SettlementDays} days. Write 0 to {LongestSettlement} business days, or a date.");
        if (SpreadBeta is not (null or (>= -100 and <= 100)))
        {
            problems.Add(
                At("spreadBeta"),
                $"\"{Id}\" has a spread beta of {SpreadBeta}. Write the basis points that it moves for each of its series, such as 1.2.");
        }

        foreach (var call in Calls ?? [])
        {
            if (call.Date > Maturity || call.Date <= Issue)
                problems.Add(At("calls"), $"\"{Id}\" has a call on {call.Date:O}, which is not between its issue and its maturity. Correct the date.");
            if (call.Price is not (>= 20 and <= 1000))
                problems.Add(At("calls"), $"\"{Id}\" has a call at {call.Price}. Write the price per 100 of face value, such as 101.5.");
        }
    }

    internal override IEnumerable<Doubt> Doubts() => Price < 2 ? base.Doubts().Append(PriceIsFraction) : base.Doubts();

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        needs.Curve(Spreads);
    }

    internal override MappedInstrument MapLive(MarketSnapshot market) => new BondValuation(this, market).Map();

    internal override Instrument QuotedOn(DateOnly date) =>
        IsQuoted && PriceDate is null ? this with { PriceDate = Settlement < date ? Settlement : date } : this;

    internal override IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market)
    {
        var eve = Maturity.AddDays(-1);
        var lastCoupon = Interest(market.On(eve), eve, [])[^1].Amount;
        return [(Currency, (1 + lastCoupon) * (IndexRatio(market, Maturity) ?? 1))];
    }

    /// <summary>The vertices of its credit spread, or null if it has none.</summary>
    internal Vertex[]? Spreads(MarketData market)
    {
        if (Spread is not null)
            return market.Curve(SeriesKind.Spread, Spread, At("spread"));
        var rated = Tag("rating") is { } rating ? market.FindCurve(FactorId.Of(SeriesKind.Spread, rating).Name) : null;
        if (rated is null && SpreadBeta is not null)
        {
            throw new InputException(
                At("spreadBeta"),
                $"\"{Id}\" has a spread beta, but no spread. Name a series from the market's spreads folder under spread.");
        }

        return rated;
    }

    /// <summary>The day that a trade on some day settles on. One that would not be before maturity settles at once.</summary>
    internal DateOnly SettlesFrom(DateOnly date)
    {
        var settles = Settlement > date ? Settlement.Value : date;
        var weekdaysLeft = Settlement is null ? SettlementDays : 0;
        while (weekdaysLeft > 0)
        {
            settles = settles.AddDays(1);
            if (!TradingCalendar.IsWeekend(settles))
                weekdaysLeft--;
        }

        return settles < Maturity ? settles : date;
    }

    /// <summary>The coupons that are paid strictly after a date.</summary>
    /// <param name="doubts">Receives what had to be assumed.</param>
    internal virtual List<Interest> Interest(MarketSnapshot market, DateOnly after, List<Doubt> doubts) => FixedInterest(after);

    /// <summary>What its flows are multiplied by on a day. Null for a nominal bond.</summary>
    internal virtual double? IndexRatio(MarketSnapshot market, DateOnly on) => null;

    /// <summary>The price as a function of the yield, for the flows up to a redemption.</summary>
    internal virtual YieldFormula YieldTo(BondCall redemption, List<Interest> coupons, DateOnly settles) =>
        YieldFormula.Compounded(redemption, coupons, Schedule, settles);

    /// <summary>The dirty price of one unit by its quote.</summary>
    internal virtual double QuotedPrice(List<Interest> coupons, DateOnly settles) => Price is { } clean
        ? (clean / 100) + Instruments.Rates.Interest.Accrued(coupons, Schedule, settles)
        : YieldTo(new(Maturity, 100), coupons, settles).Price(Yield!.Value / 100);
}
