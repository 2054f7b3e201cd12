namespace RiskGrid.Analytics;

/// <summary>What each portfolio would make or lose in each scenario, with today's positions.</summary>
public sealed record StressResult(IReadOnlyList<ScenarioResult> Scenarios) : RiskResult
{
    /// <summary>The share of face value that bondholders get back in <see cref="Defaults"/>.</summary>
    public double? Recovery { get; init; }

    /// <summary>For each top portfolio, the issuers whose default would cost most.</summary>
    public IReadOnlyList<IssuerDefault> Defaults { get; init; } = [];
}

/// <summary>One scenario's outcome.</summary>
/// <param name="NotCovered">Why the market data doesn't cover it, in which case it has no portfolios.</param>
public sealed record ScenarioResult(string Name, DateOnly? From, DateOnly? To, string? NotCovered, IReadOnlyList<PortfolioStress> Portfolios)
{
    public bool Covered => NotCovered is null;
}

/// <summary>One portfolio in one scenario.</summary>
/// <param name="Pnl">Negative for a loss.</param>
/// <param name="Worst">The positions that lose most.</param>
/// <param name="MissingFactors">Held factors whose history starts after the scenario does. They stand still until it starts.</param>
public sealed record PortfolioStress(
    string Id, string? Parent, double Value, double Pnl, IReadOnlyList<PositionStress> Worst, IReadOnlyList<string> MissingFactors);

/// <summary>One position in one scenario.</summary>
public sealed record PositionStress(string Instrument, double Pnl);
