using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Volatility;

/// <summary>
/// A volatility that also listens to the market. With slow(t) the EWMA of |h| at decay 0.995,
/// σ(t+1) = 0.27 slow(t) + the EWMA at decay 0.78 of 0.21 gain(t) + 0.58 loss(t) + slow(t) × news(t).
/// The news is 0.19 times the fall in the stocks' mean return plus 0.41 times their mean distance from it, each relative to its own slow EWMA.
/// Many stocks show a day's turbulence far more surely than one P&amp;L does, which is why the memory can be so short.
/// </summary>
/// <remarks>
/// The weights are fixed. They minimise the pinball loss on the tuning portfolios of the benchmark <c>auto</c>.
/// σ is right only up to scale, which a tail supplies.
/// </remarks>
internal sealed class NewsVolatility(double[] news) : IVolatilityFilter
{
    private const int WarmUpDays = 60;
    private const double Fast = 0.78, Slow = 0.995;
    private const double Gain = 0.21, Loss = 0.58, Base = 0.27, MarketFall = 0.19, Dispersion = 0.41;

    public int WarmUp => WarmUpDays;

    public int Memory { get; } = EwmaCovariance.Memory(Slow) + WarmUpDays;

    /// <summary>From the stocks' returns, all weighted alike, so that the news doesn't depend on the sizes of positions.</summary>
    public static NewsVolatility From(ReadOnlyMemory<double>[] returns)
    {
        using var scope = Scratch.Open();
        var days = returns[0].Length;
        var mean = Scratch.Zeros(days);
        var distance = Scratch.Zeros(days);
        Kernels.AddWeightedRows(returns, Array.ConvertAll(returns, _ => 1.0 / returns.Length), mean);
        Kernels.AddDistances(returns, mean, distance);

        var falls = Scratch.Unfilled(days);
        TensorPrimitives.Negate<double>(mean, falls);
        TensorPrimitives.Max(falls, 0, falls);
        var usualFalls = Smooth(falls, Slow);
        var usualDistance = Smooth(distance, Slow);
        var news = new double[days];
        for (var t = 0; t < days; t++)
            news[t] = (MarketFall * Relative(falls[t], usualFalls[t])) + (Dispersion * Relative(distance[t], usualDistance[t]));
        return new(news);

        static double Relative(double value, double usual) => usual > 0 ? value / usual : 1;
    }

    public IVolatilityTrack Start(double[] pnl, int window) => new Track(pnl, news, window);

    // Element t includes day t. The warm-up's mean stands for what came before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Smooth(double[] series, double decay)
    {
        var smooth = Scratch.Unfilled(series.Length);
        var level = Kernels.Sum(series.AsSpan(0, WarmUpDays)) / WarmUpDays;
        for (var t = 0; t < series.Length; t++)
        {
            level = (decay * level) + ((1 - decay) * series[t]);
            smooth[t] = level;
        }

        return smooth;
    }

    private static double[] SmoothBackwards(double[] bySmooth, double decay)
    {
        var bySeries = Scratch.Unfilled(bySmooth.Length);
        var carried = 0.0;
        for (var t = bySmooth.Length - 1; t >= 0; t--)
        {
            carried = (decay * carried) + bySmooth[t];
            bySeries[t] = (1 - decay) * carried;
        }

        TensorPrimitives.Add(bySeries.AsSpan(0, WarmUpDays), decay * carried / WarmUpDays, bySeries);
        return bySeries;
    }

    private sealed class Track : IVolatilityTrack
    {
        private readonly double[] pnl, news, tomorrow;
        private readonly int window;
        private int day;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Track(double[] pnl, double[] news, int window)
        {
            this.pnl = pnl;
            this.news = news;
            this.window = window;
            var shocks = Scratch.Unfilled(pnl.Length);
            TensorPrimitives.Abs<double>(pnl, shocks);
            var slow = Smooth(shocks, Slow);
            for (var t = 0; t < pnl.Length; t++)
                shocks[t] = ((Gain + Loss) / 2 * shocks[t]) + ((Gain - Loss) / 2 * pnl[t]) + (slow[t] * news[t]);
            tomorrow = Smooth(shocks, Fast);
            Kernels.AddWeighted(slow, Base, tomorrow);
        }

        public ReadOnlyMemory<double> At(int day)
        {
            this.day = day;
            return tomorrow.AsMemory(day - window - 1, window + 1);
        }

        public void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient)
        {
            var byTomorrow = Scratch.Zeros(day);
            bySigma.CopyTo(byTomorrow.AsSpan(day - window - 1));
            var byShock = SmoothBackwards(byTomorrow, Fast);
            var bySlow = Scratch.Unfilled(day);
            for (var t = 0; t < day; t++)
                bySlow[t] = (Base * byTomorrow[t]) + (byShock[t] * news[t]);
            var bySize = SmoothBackwards(bySlow, Slow);
            for (var t = 0; t < day; t++)
                gradient[t] += ((pnl[t] == 0 ? 0 : Math.CopySign(1, pnl[t])) * (bySize[t] + ((Gain + Loss) / 2 * byShock[t])))
                    + ((Gain - Loss) / 2 * byShock[t]);
        }
    }
}
