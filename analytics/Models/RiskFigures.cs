using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Models;

/// <summary>Value at Risk and Expected Shortfall, as positive amounts for losses.</summary>
internal readonly record struct RiskFigures(double Var, double Es)
{
    public static RiskFigures operator *(RiskFigures figures, double scale) => new(figures.Var * scale, figures.Es * scale);

    public static RiskFigures operator +(RiskFigures left, RiskFigures right) => new(left.Var + right.Var, left.Es + right.Es);
}

/// <summary>A scenario's share in a quantile.</summary>
internal readonly record struct ScenarioWeight(int Scenario, double Weight);

/// <summary>The derivatives of VaR and ES by the P&amp;L of each scenario.</summary>
internal sealed record RiskGradient(double[] Var, double[] Es)
{
    public RiskGradient(int scenarios)
        : this(Scratch.Zeros(scenarios), Scratch.Zeros(scenarios))
    {
    }

    /// <summary>The scenarios that the quantile rests on. Empty where it rests on all of them.</summary>
    public ScenarioWeight[] Behind { get; init; } = [];
}

/// <summary>The tail probability α, and the days that the figures are for.</summary>
/// <param name="Simulated">Whether a model that can simulate the days of a longer horizon may do so.</param>
internal readonly record struct RiskLevel(double Alpha, int Horizon = 1, bool Simulated = true);
