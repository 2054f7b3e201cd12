namespace RiskGrid.Silo.Api;

/// <summary>A run's progress and, once it has completed, what it found.</summary>
internal sealed record RunReply : RunStatus
{
    public RunReply(RunStatus status, RiskResult? result)
        : base(status)
    {
        BaseCurrency = result?.BaseCurrency;
        Coverage = result?.Coverage;
        Closes = result?.Closes;
        Warnings = result?.Warnings ?? [];
        Notices = result?.Notices ?? [];
        PreviousAsOf = (result as RunResult)?.PreviousAsOf;
        if (result is RunResult run)
            Portfolios = run.Portfolios;
        else
            Result = result;
    }

    public Currency? BaseCurrency { get; }

    public Coverage? Coverage { get; }

    public FilledCloses? Closes { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<string> Notices { get; }

    /// <inheritdoc cref="RunResult.PreviousAsOf"/>
    public DateOnly? PreviousAsOf { get; }

    /// <summary>Of a VaR run.</summary>
    public IReadOnlyList<PortfolioTotals>? Portfolios { get; }

    /// <summary>Of any other kind.</summary>
    public RiskResult? Result { get; }
}
