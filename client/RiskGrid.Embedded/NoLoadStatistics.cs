using Orleans.Statistics;

namespace RiskGrid.Embedded;

/// <summary>A lone silo has no other to send work to, so it need not start the runtime's counters to learn how busy it is.</summary>
internal sealed class NoLoadStatistics : IEnvironmentStatisticsProvider
{
    public EnvironmentStatistics GetEnvironmentStatistics() => default;
}
