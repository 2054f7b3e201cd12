namespace RiskGrid.Analytics.Volatility;

/// <summary>Turns a P&amp;L history h into a volatility σ(t) for each day.</summary>
internal interface IVolatilityFilter
{
    /// <summary>The days that it must see before a window starts.</summary>
    int WarmUp { get; }

    /// <summary>The days before a window that still affect it.</summary>
    int Memory { get; }

    /// <summary>A form that needs fewer days, for a history so long that its warm-up no longer counts.</summary>
    IVolatilityFilter Settled => this;

    IVolatilityTrack Start(double[] pnl, int window);
}

/// <summary>A filter at work on one history. It may keep one day's fit to start the next from.</summary>
internal interface IVolatilityTrack
{
    /// <summary>Fits that failed, for which the last good parameters were kept.</summary>
    int FailedFits => 0;

    /// <summary>σ for each of the window's days before <paramref name="day"/>, then the forecast for that day. Reads no P&amp;L from that day on.</summary>
    ReadOnlyMemory<double> At(int day);

    /// <summary>The chain rule through the latest <see cref="At"/>: given ∂f/∂σ, adds Σ ∂f/∂σ × ∂σ/∂h(t) to the gradient.</summary>
    void Backpropagate(ReadOnlySpan<double> bySigma, Span<double> gradient);
}
