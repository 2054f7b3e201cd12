using MathNet.Numerics.Distributions;

namespace RiskGrid.Analytics.Models.Tails;

/// <summary>The standard normal: VaR = −zα and ES = φ(zα)/α.</summary>
internal sealed record NormalTail : ITail
{
    public static RiskFigures At(double alpha)
    {
        var quantile = Normal.InvCDF(0, 1, alpha);
        return new(-quantile, Normal.PDF(0, 1, quantile) / alpha);
    }

    public ITailFit Start(double alpha) => new Fixed(At(alpha));

    private sealed class Fixed(RiskFigures figures) : ITailFit
    {
        public RiskFigures Fit(double[] z) => figures;

        public RiskGradient Differentiate(double[] z, Attribution attribution) => new(z.Length);
    }
}
