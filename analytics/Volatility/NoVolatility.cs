using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>σ = 1: the P&amp;L is taken as it is.</summary>
internal sealed record NoVolatility : IVolatilityFilter
{
    public int WarmUp => 0;

    public int Memory => 0;

    public IVolatilityTrack Start(double[] pnl, int window)
    {
        var ones = Scratch.Unfilled(window + 1);
        Array.Fill(ones, 1);
        return new Track(ones);
    }

    private sealed class Track(double[] ones) : IVolatilityTrack
    {
        public ReadOnlyMemory<double> At(int day) => ones;

        public void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient)
        {
        }
    }
}
