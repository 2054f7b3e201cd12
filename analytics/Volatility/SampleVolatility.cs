using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>The window's sample standard deviation (n − 1) on each of its days. The forecast is that of its last few days, or of all.</summary>
/// <param name="Recent">The days behind the forecast. With fewer than the window, scenarios are scaled by the ratio of the two.</param>
internal sealed record SampleVolatility(int? Recent = null) : IVolatilityFilter
{
    public int WarmUp => 0;

    public int Memory => 0;

    public IVolatilityTrack Start(double[] pnl, int window) => new Track(pnl, window, Recent ?? window);

    private sealed class Track(double[] pnl, int window, int recent) : IVolatilityTrack
    {
        private readonly double[] sigma = new double[window + 1];
        private int day;

        public ReadOnlyMemory<double> At(int day)
        {
            this.day = day;
            Array.Fill(sigma, Moments.Of(pnl.AsSpan(day - window, window)).Deviation);
            sigma[window] = Moments.Of(pnl.AsSpan(day - recent, recent)).Deviation;
            return sigma;
        }

        public void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient)
        {
            Moments.AddDeviationGradient(pnl.AsSpan(day - window, window), Kernels.Sum(bySigma[..window]), gradient[(day - window)..]);
            Moments.AddDeviationGradient(pnl.AsSpan(day - recent, recent), bySigma[window], gradient[(day - recent)..]);
        }
    }
}
