using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models.Tails;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Models;

/// <summary>A volatility filter with a tail: VaR and ES are σ(T+1) times the tail's figures for z = h/σ over the window.</summary>
/// <param name="window">Zero where neither the filter nor the tail uses one.</param>
internal sealed class FilteredModel(IVolatilityFilter filter, ITail tail, int window) : PnlModel
{
    public override HistoryNeed Need { get; } = HistoryNeed.Of(window, [filter]);

    public override IEnumerable<string> Caveats(RiskLevel level)
    {
        if (tail.Objection(window, level.Alpha) is { } objection)
            throw new InputException(new Place("--model"), $"{Name} {objection}");
        return tail is EmpiricalTail or AgeWeightedTail ? ThinTail(window, level.Alpha) : [];
    }

    public override IPnlForecaster Start(double[] pnl, double alpha) => filter is NoVolatility && pnl.Length == window
        ? new Unfiltered(pnl, tail.Start(alpha))
        : new Forecaster(pnl, window, filter.Start(pnl, window), tail.Start(alpha));

    protected override PnlModel Settled() => new FilteredModel(filter.Settled, tail, window);

    // With σ = 1 and one window of days, z is the P&L itself.
    private sealed class Unfiltered(double[] pnl, ITailFit tail) : IPnlForecaster
    {
        public int FailedFits => tail.FailedFits;

        public RiskFigures Forecast(int day) => tail.Fit(pnl);

        public RiskGradient Differentiate(Attribution attribution) => tail.Differentiate(pnl, attribution);
    }

    private sealed class Forecaster(double[] pnl, int window, IVolatilityTrack volatility, ITailFit tail) : IPnlForecaster
    {
        private readonly double[] z = Scratch.Unfilled(window);
        private ReadOnlyMemory<double> sigma;
        private RiskFigures standard;
        private int first;

        public int FailedFits => volatility.FailedFits + tail.FailedFits;

        public RiskFigures Forecast(int day)
        {
            sigma = volatility.At(day);
            first = day - window;
            Standardise(pnl.AsSpan(first, window), sigma.Span[..window], z);
            standard = sigma.Span[window] == 0 ? default : tail.Fit(z);
            return standard * sigma.Span[window];
        }

        public RiskGradient Differentiate(Attribution attribution)
        {
            if (sigma.Span[window] == 0)
                return new RiskGradient(pnl.Length);
            var byZ = tail.Differentiate(z, attribution);
            return new RiskGradient(Chain(byZ.Var, standard.Var), Chain(byZ.Es, standard.Es))
            {
                Behind = Array.ConvertAll(byZ.Behind, day => day with { Scenario = first + day.Scenario }),
            };
        }

        private double[] Chain(double[] byZ, double figure)
        {
            double[] gradient = Scratch.Zeros(pnl.Length), bySigma = Scratch.Zeros(window + 1);
            var s = sigma.Span;
            for (var t = 0; t < window; t++)
            {
                gradient[first + t] = s[t] > 0 ? s[window] * byZ[t] / s[t] : 0;
                bySigma[t] = -gradient[first + t] * z[t];
            }

            bySigma[window] = figure;
            volatility.Backpropagate(bySigma, gradient);
            return gradient;
        }
    }

    /// <summary>z = h/σ. A day with no volatility has no scale, and counts as flat.</summary>
    public static void Standardise(ReadOnlySpan<double> pnl, ReadOnlySpan<double> sigma, Span<double> z)
    {
        TensorPrimitives.Divide(pnl, sigma, z);
        if (double.IsFinite(Kernels.Sum(z)))
            return;
        for (var t = 0; t < z.Length; t++)
            z[t] = sigma[t] > 0 ? z[t] : 0;
    }
}
