using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Hedging;

/// <summary>A hedge that was tried.</summary>
/// <param name="Size">Gross notional, weighted by cost.</param>
internal sealed record HedgeTrial(double[] Amounts, double Size, double Risk);

/// <summary>
/// The hedges that some candidates allow. A point gives each candidate's signed share of the size; it is moved to the nearest tradable
/// amounts and measured in full. The best of all points tried is remembered, so no search can lose what another has found.
/// </summary>
internal sealed class HedgeSpace
{
    // Beyond this many times the portfolio's own volatility, a hedge is the risk.
    private const double Overshoot = 2.5;

    private readonly IReadOnlyList<HedgeCandidate> candidates;
    private readonly Func<double[], double> risk;
    private readonly double limit;

    public HedgeSpace(double[] pnl, IReadOnlyList<HedgeCandidate> candidates, double[][] unitPnls, Func<double[], double> risk, double limit)
    {
        this.candidates = candidates;
        this.risk = risk;
        this.limit = limit;
        Pnl = pnl;
        UnitPnls = unitPnls;
        Lowest = new(new double[candidates.Count], 0, risk(pnl));
        Smallest = Lowest.Risk <= limit ? Lowest : null;
    }

    public int Count => candidates.Count;

    public double[] Pnl { get; }

    public double[][] UnitPnls { get; }

    /// <summary>The smallest hedge so far that reaches the limit.</summary>
    public HedgeTrial? Smallest { get; private set; }

    /// <summary>The hedge with the lowest risk so far.</summary>
    public HedgeTrial Lowest { get; private set; }

    public double Weight(int candidate) => candidates[candidate].Weight;

    public double[] PointOf(HedgeTrial trial) => [.. trial.Amounts.Select((amount, j) => amount * Weight(j))];

    /// <summary>The multiple of a direction up to which it is worth looking. Zero if the direction has no P&amp;L.</summary>
    public double Reach(double[] direction)
    {
        var hedge = Add(new double[Pnl.Length], [.. direction.Select((share, j) => share / Weight(j))]);
        double VolatilityRatio(Range days) => Math.Sqrt(SumOfSquares(Pnl.AsSpan(days)) / SumOfSquares(hedge.AsSpan(days)));
        var overall = VolatilityRatio(..);
        if (!double.IsFinite(overall))
            return 0;
        var lately = VolatilityRatio(^Math.Min(60, Pnl.Length)..);
        return Overshoot * (lately > overall ? Math.Min(lately, 4 * overall) : overall);
    }

    /// <summary>The size of the tradable hedge nearest to a multiple of a direction.</summary>
    public double Size(double[] direction, double multiple) => Size(Amounts(direction, multiple));

    /// <summary>Measures the tradable hedge nearest to a multiple of a direction, and says whether it reaches the limit.</summary>
    public bool Reaches(double[] direction, double multiple)
    {
        var amounts = Amounts(direction, multiple);
        var trial = new HedgeTrial(amounts, Size(amounts), risk(Add([.. Pnl], amounts)));
        if (trial.Risk < Lowest.Risk - (1e-9 * Math.Abs(Lowest.Risk)))
            Lowest = trial;
        var reaches = trial.Risk <= limit;
        if (reaches && (Smallest is null || trial.Size < Smallest.Size))
            Smallest = trial;
        return reaches;
    }

    private static double SumOfSquares(ReadOnlySpan<double> values) => Kernels.Dot(values, values);

    private double[] Amounts(double[] direction, double multiple) =>
        [.. direction.Select((share, j) => candidates[j].Allowed(multiple * share / Weight(j)))];

    private double Size(double[] amounts) => amounts.Select((amount, j) => Math.Abs(amount) * Weight(j)).Sum();

    private double[] Add(double[] pnl, double[] amounts)
    {
        for (var j = 0; j < amounts.Length; j++)
        {
            if (amounts[j] != 0)
                Kernels.AddWeighted(UnitPnls[j], amounts[j], pnl);
        }

        return pnl;
    }
}
