using RiskGrid.Analytics.Instruments;

namespace RiskGrid.Analytics.Hedging;

/// <summary>Something that a hedge may use, and on what terms.</summary>
internal sealed record HedgeCandidate(Tradable Tradable, MappedInstrument Unit)
{
    /// <summary>In basis points of notional.</summary>
    public double? Cost { get; init; }

    /// <summary>The lowest amount: zero or less.</summary>
    public double Min { get; init; } = double.NegativeInfinity;

    /// <summary>The highest amount: zero or more.</summary>
    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>The amount is a whole multiple of this, unless it is zero.</summary>
    public double Lot { get; init; }

    public double CostPerUnit => (Cost ?? 0) * 1e-4 * Unit.Notional;

    /// <summary>What one unit adds to the size of a hedge. Among free candidates the smaller notional still wins.</summary>
    public double Weight => Math.Max(Unit.Notional, 1e-12) * Math.Max(Cost ?? 1, 1e-6);

    /// <summary>The nearest amount that can be traded.</summary>
    public double Allowed(double amount)
    {
        if (Lot == 0)
            return Math.Clamp(amount, Min, Max);

        // Rounded, since 0.3/0.1 falls just short of three lots.
        var fewestLots = Math.Ceiling(Math.Round(Min / Lot, 9));
        var mostLots = Math.Floor(Math.Round(Max / Lot, 9));
        return Math.Clamp(Lot * Math.Clamp(Math.Round(amount / Lot), fewestLots, mostLots), Min, Max);
    }
}
