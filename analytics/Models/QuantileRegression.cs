using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models;

/// <summary>
/// Regresses the α-quantile of h(t) on volatility forecasts σ(t), exactly. VaR = −q(T+1), the fitted quantile at tomorrow's σ.
/// ES = VaR + σ(T+1) Σ max(q(t) − h(t), 0)/σ(t) / (αn), with the first regressor as σ.
/// </summary>
internal sealed class QuantileRegression(IReadOnlyList<IVolatilityFilter> filters, int window, bool intercept) : PnlModel
{
    // A constant is the volatility that never changes.
    private readonly IVolatilityFilter[] regressors = intercept ? [.. filters, new NoVolatility()] : [.. filters];

    public override HistoryNeed Need { get; } = HistoryNeed.Of(window, filters);

    public override IEnumerable<string> Caveats(RiskLevel level) => ThinTail(window, level.Alpha);

    public override IPnlForecaster Start(double[] pnl, double alpha) =>
        new Forecaster(pnl, window, alpha, Array.ConvertAll(regressors, filter => filter.Start(pnl, window)));

    protected override PnlModel Settled() => new QuantileRegression([.. filters.Select(filter => filter.Settled)], window, intercept);

    private sealed class Forecaster(double[] pnl, int window, double alpha, IVolatilityTrack[] tracks) : IPnlForecaster
    {
        private readonly QuantileSimplex? simplex = tracks.Length > 1 ? new(alpha) : null;
        private readonly ReadOnlyMemory<double>[] sigmas = new ReadOnlyMemory<double>[tracks.Length];
        private readonly double[] z = Scratch.Unfilled(window);
        private double[] beta = [];
        private int[] columns = [], basis = [], breaches = [];
        private double meanExcess;
        private int first;

        public int FailedFits => tracks.Sum(track => track.FailedFits);

        public RiskFigures Forecast(int day)
        {
            first = day - window;
            for (var j = 0; j < tracks.Length; j++)
                sigmas[j] = tracks[j].At(day);
            if (simplex is null)
                SolveByWeightedQuantile();
            else
                SolveBySimplex(simplex);

            meanExcess = 0;
            foreach (var t in breaches)
                meanExcess += Excess(t) / (alpha * window);
            return new(-Quantile(window), -Quantile(window) + (sigmas[0].Span[window] * meanExcess));
        }

        public RiskGradient Differentiate(Attribution attribution)
        {
            if (columns.Length == 0)
                return new RiskGradient(pnl.Length);
            var exact = Array.ConvertAll(basis, t => new ScenarioWeight(t, 1.0 / basis.Length));
            var support = attribution == Attribution.Smooth ? Neighbours() : exact;
            return new RiskGradient(Gradient(support, shortfall: false), Gradient(exact, shortfall: true))
            {
                Behind = Array.ConvertAll(support, day => day with { Scenario = first + day.Scenario }),
            };
        }

        private double Quantile(int t)
        {
            var quantile = 0.0;
            for (var j = 0; j < beta.Length; j++)
                quantile += beta[j] * sigmas[j].Span[t];
            return quantile;
        }

        private double Excess(int t) => sigmas[0].Span[t] is > 0 and var sigma ? Math.Max(Quantile(t) - pnl[first + t], 0) / sigma : 0;

        // With one regressor the check loss is Σ σ ρ(h/σ − β), which the α-quantile of h/σ with weights σ minimises.
        private void SolveByWeightedQuantile()
        {
            var sigma = sigmas[0].Span[..window];
            FilteredModel.Standardise(pnl.AsSpan(first, window), sigma, z);
            var target = alpha * Kernels.Sum(sigma) * (1 - 1e-13);
            beta = [0];
            columns = [];
            basis = [];
            breaches = [];
            for (var count = (int)(1.5 * alpha * window) + 4; target > 0; count *= 2)
            {
                var lowest = Ranking.Smallest(z, count);
                var weight = 0.0;
                for (var rank = 0; rank < lowest.Length; rank++)
                {
                    weight += sigma[lowest[rank]];
                    if (weight >= target)
                    {
                        beta = [z[lowest[rank]]];
                        columns = [0];
                        basis = [lowest[rank]];
                        breaches = lowest[..rank];
                        return;
                    }
                }
            }
        }

        private void SolveBySimplex(QuantileSimplex solver)
        {
            solver.Solve(Array.ConvertAll(sigmas, sigma => sigma[..window]), pnl.AsSpan(first, window), first);
            beta = solver.Coefficients;
            columns = solver.Columns;
            basis = solver.Basis;
            breaches = Ranking.AtOrBelow(solver.Residuals, -double.Epsilon, []).ToArray();
        }

        // The days whose standardised residuals rank next to the basis days'.
        private ScenarioWeight[] Neighbours()
        {
            var residuals = new double[window];
            for (var t = 0; t < window; t++)
                residuals[t] = sigmas[0].Span[t] is > 0 and var sigma ? (pnl[first + t] - Quantile(t)) / sigma : double.MaxValue;
            var weights = QuantileWeights.Neighbourhood(breaches.Length + ((basis.Length + 1) / 2.0), window);
            return QuantileWeights.Assign(weights, Ranking.Smallest(residuals, weights.Length));
        }

        // β solves h = σβ on the basis days, so a change in h or σ on those days moves it by (dh − dσ β) through the inverse.
        // On more days than that, the same holds for their weighted least-squares fit.
        private double[] Gradient(ScenarioWeight[] support, bool shortfall)
        {
            var gradient = Scratch.Zeros(pnl.Length);
            var bySigma = Array.ConvertAll(sigmas, _ => Scratch.Zeros(window + 1));
            var byBeta = new double[columns.Length];
            void ThroughQuantile(int t, double weight)
            {
                for (var c = 0; c < columns.Length; c++)
                {
                    byBeta[c] += weight * sigmas[columns[c]].Span[t];
                    bySigma[columns[c]][t] += weight * beta[columns[c]];
                }
            }

            ThroughQuantile(window, -1);
            if (shortfall)
            {
                bySigma[0][window] += meanExcess;
                foreach (var t in breaches.Where(t => sigmas[0].Span[t] > 0))
                {
                    var weight = sigmas[0].Span[window] / (alpha * window * sigmas[0].Span[t]);
                    ThroughQuantile(t, weight);
                    gradient[first + t] -= weight;
                    bySigma[0][t] -= weight * Excess(t);
                }
            }

            var byDay = ThroughCoefficients(support, byBeta);
            for (var i = 0; i < support.Length; i++)
            {
                gradient[first + support[i].Scenario] += byDay[i];
                foreach (var j in columns)
                    bySigma[j][support[i].Scenario] -= byDay[i] * beta[j];
            }

            for (var j = 0; j < tracks.Length; j++)
                tracks[j].Backpropagate(bySigma[j], gradient);
            return gradient;
        }

        private double[] ThroughCoefficients(ScenarioWeight[] support, double[] byBeta)
        {
            if (support is [var only])
                return [byBeta[0] / sigmas[columns[0]].Span[only.Scenario]];

            var roots = Array.ConvertAll(support, day => Math.Sqrt(day.Weight) / (sigmas[0].Span[day.Scenario] is > 0 and var sigma ? sigma : 1));
            var design = Matrix<double>.Build.Dense(support.Length, columns.Length, (i, c) => roots[i] * sigmas[columns[c]].Span[support[i].Scenario]);
            var factors = design.QR();
            var byDay = factors.Q * factors.R.Transpose().LU().Solve(Vector<double>.Build.Dense(byBeta));
            return [.. byDay.Select((value, i) => value * roots[i])];
        }
    }
}
