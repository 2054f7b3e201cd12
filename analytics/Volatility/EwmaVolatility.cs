using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>RiskMetrics volatility: v(t+1) = λ v(t) + (1 − λ) h(t)², with zero mean.</summary>
/// <param name="Decay">λ, between 0 and 1. Lower forgets faster.</param>
/// <param name="WarmUp">Days whose mean square starts the recursion.</param>
internal sealed record EwmaVolatility(double Decay = EwmaCovariance.Decay, int WarmUp = EwmaCovariance.WarmUp) : IVolatilityFilter
{
    public int Memory { get; } = EwmaCovariance.Memory(Decay) + WarmUp;

    // By the window's first day, one day's square has faded as far as a mean square would have.
    public IVolatilityFilter Settled => Math.Pow(Decay, Memory - WarmUp) <= EwmaCovariance.Negligible ? new EwmaVolatility(Decay, WarmUp: 1) : this;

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
            var first = day - window;
            var carried = 0.0;
            for (var t = day; ;)
            {
                if (t >= first && bySigma[t - first] != 0 && sigma[t - warmUp] > 0)
                    carried += bySigma[t - first] / sigma[t - warmUp];
                if (t == warmUp)
                    break;

                // Most days have no share of their own, and until the next that has, it only fades.
                var next = t > first ? Kernels.LastNonZero(bySigma[..(t - first)]) : -1;
                var days = (next < 0 ? warmUp : first + next)..t;
                carried *= EwmaKernel.AddFading(pnl.AsSpan(days), (1 - decay) * carried, decay, gradient[days]);
                t = days.Start.Value;
            }

            Kernels.AddWeighted(pnl.AsSpan(0, warmUp), carried / warmUp, gradient[..warmUp]);
        }

        // Element i is the forecast for day warmUp + i.
        private static double[] Filter(double[] pnl, double decay, int warmUp)
        {
            var path = Scratch.Unfilled(pnl.Length - warmUp + 1);
            var variance = Kernels.Dot(pnl.AsSpan(0, warmUp), pnl) / warmUp;
            path[0] = Math.Sqrt(variance);
            EwmaKernel.Volatilities(pnl.AsSpan(warmUp), decay, variance, path.AsSpan(1));
            return path;
        }
    }
}
