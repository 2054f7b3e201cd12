namespace RiskGrid.Analytics.Models;

/// <summary>Scores for one day's forecast. Lower is better.</summary>
internal static class Losses
{
    /// <summary>The quantile's check loss: (α − breach) × (h + VaR).</summary>
    public static double Pinball(double pnl, double var, double alpha) => (alpha - (pnl < -var ? 1 : 0)) * (pnl + var);

    /// <summary>The loss beyond VaR.</summary>
    public static double Excess(double pnl, double var) => Math.Max(-pnl - var, 0);

    /// <summary>Lopez: one plus the square of the excess on a breach, else zero.</summary>
    public static double Lopez(double pnl, double var) => pnl < -var ? 1 + Math.Pow(Excess(pnl, var), 2) : 0;

    /// <summary>Fissler and Ziegel's joint score for VaR and a positive ES, in its form FZ0: excess/(α ES) + VaR/ES + ln ES − 1.</summary>
    public static double FisslerZiegel(double pnl, double var, double es, double alpha) => (Excess(pnl, var) / (alpha * es)) + (var / es) + Math.Log(es) - 1;
}
