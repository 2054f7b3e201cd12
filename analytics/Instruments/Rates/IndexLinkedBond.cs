using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>
/// A bond whose flows are real: they are discounted on the real curve, and multiplied by the index ratio. Its price and yield are real too.
/// A floor on its principal is not valued.
/// </summary>
public sealed record IndexLinkedBond : Bond
{
    private const int LagInMonths = 3;

    /// <summary>The price index, from the market's fixings, such as <c>CPI</c>. A month's value bears any date in that month.</summary>
    public required string Reference { get; init; }

    /// <summary>The index that the ratio starts from. By default, the reference index for the day of issue.</summary>
    public double? BaseIndex { get; init; }

    internal override string AssetClass => "linker";

    internal override void CheckTerms(ProblemList problems)
    {
        base.CheckTerms(problems);
        CheckPositive(problems, "baseIndex", BaseIndex);
        if (Issue is null && BaseIndex is null)
            problems.Add(At("issue"), $"linker \"{Id}\" has no issue. Write the day from which it is indexed, or its baseIndex.");
    }

    internal override void Require(MarketNeeds needs)
    {
        base.Require(needs);
        needs.Fixings(Reference);
    }

    internal override Vertex[] Vertices(MarketData market) => market.RealCurve(Currency, At("currency"));

    internal override double? IndexRatio(MarketSnapshot market, DateOnly on)
    {
        var index = market.Fixings(Reference);
        return ReferenceIndex(index, on) / (BaseIndex ?? ReferenceIndex(index, Issue!.Value));
    }

    // The index of three months before, moved day by day towards that of the month after it.
    private double ReferenceIndex(Series index, DateOnly date)
    {
        var first = OfMonth(index, date, LagInMonths);
        var share = (date.Day - 1.0) / DateTime.DaysInMonth(date.Year, date.Month);
        return share == 0 ? first : first + (share * (OfMonth(index, date, LagInMonths - 1) - first));
    }

    private double OfMonth(Series index, DateOnly date, int monthsBefore)
    {
        var month = new DateOnly(date.Year, date.Month, 1).AddMonths(-monthsBefore);
        var last = index.OnOrBefore(month.AddMonths(1).AddDays(-1));
        if (last >= 0 && index.Dates.Span[last] >= month && index.Values.Span[last] > 0)
            return index.Values.Span[last];
        throw new InputException(
            At("reference"), $"{index.Id} has no level for {month:yyyy-MM}, which \"{Id}\" needs for {date:O}. Add it to the market's fixings folder.");
    }
}
