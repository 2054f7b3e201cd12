using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>RiskMetrics volatility: v(t+1) = λ v(t) + (1 − λ) h(t)², with zero mean.</summary>
/// <param name="Decay">λ, between 0 and 1. Lower forgets faster.</param>
/// <param name="WarmUp">Days whose mean square starts the recursion.</param>
internal sealed record EwmaVolatility(double Decay = EwmaCovariance.Decay, int WarmUp = EwmaCovariance.WarmUp) : IVolatilityFilter
{
    public int Memory { get; } = EwmaCovariance.Memory(Decay) + WarmUp;

    public IVolatilityTrack Start(double[] pnl, int window) => new Track(Decay, WarmUp, pnl, window);

    private sealed class Track(double decay, int warmUp, double[] pnl, int window) : IVolatilityTrack
    {
        private readonly double[] sigma = Filter(pnl, decay, warmUp);
        private int day;

        public ReadOnlyMemory<double> At(int day)
        {
            this.day = day;
            return sigma.AsMemory(day - window - warmUp, window + 1);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient)
        {
            // carried is twice ∂f/∂v(t): the day's own share, and λ times tomorrow's.
            var carried = 0.0;
            var first = day - window;
            for (var t = day; ; t--)
            {
                if (t >= first && bySigma[t - first] != 0 && sigma[t - warmUp] > 0)
                    carried += bySigma[t - first] / sigma[t - warmUp];
                if (t == warmUp)
                    break;
                gradient[t - 1] += (1 - decay) * pnl[t - 1] * carried;
                carried *= decay;
            }

            Kernels.AddWeighted(pnl.AsSpan(0, warmUp), carried / warmUp, gradient[..warmUp]);
        }

        // Element i is the forecast for day warmUp + i.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static double[] Filter(double[] pnl, double decay, int warmUp)
        {
            var path = Scratch.Unfilled(pnl.Length - warmUp + 1);
            var variance = Kernels.Dot(pnl.AsSpan(0, warmUp), pnl) / warmUp;
            path[0] = variance;
            for (var t = warmUp; t < pnl.Length; t++)
            {
                variance = Math.FusedMultiplyAdd(decay, variance, (1 - decay) * pnl[t] * pnl[t]);
                path[t - warmUp + 1] = variance;
            }

            TensorPrimitives.Sqrt<double>(path, path);
            return path;
        }
    }
}
