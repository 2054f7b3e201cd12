using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics;

/// <summary>The factors' EWMA covariance (λ = 0.94), as a forecast for the next day. The lists are in the order of <paramref name="Factors"/>.</summary>
/// <param name="Exposures">The portfolio's exposure to each factor.</param>
/// <param name="Volatilities">Daily, in the factor's own unit: a return, or basis points for a rate.</param>
public sealed record CorrelationResult(
    IReadOnlyList<string> Factors,
    IReadOnlyList<double> Exposures,
    IReadOnlyList<double> Volatilities,
    IReadOnlyList<IReadOnlyList<double>> Correlations,
    IReadOnlyList<IReadOnlyList<double>> Covariances) : RiskResult
{
    /// <summary>A factor that doesn't move has correlation zero with every other.</summary>
    internal static CorrelationResult From(FactorId[] factors, double[] exposures, double[][] covariances)
    {
        double[] volatilities = [.. covariances.Select((row, i) => Math.Sqrt(row[i]))];
        double Correlation(int i, int j)
        {
            if (i == j)
                return 1;
            var scale = volatilities[i] * volatilities[j];
            return scale > 0 ? Math.Clamp(covariances[i][j] / scale, -1, 1) : 0;
        }

        return new(
            Array.ConvertAll(factors, factor => factor.Name),
            exposures,
            volatilities,
            [.. covariances.Select((row, i) => (IReadOnlyList<double>)[.. row.Select((_, j) => Correlation(i, j))])],
            covariances);
    }
}
