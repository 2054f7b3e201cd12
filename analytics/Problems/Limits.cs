namespace RiskGrid.Analytics.Problems;

/// <summary>The largest input that RiskGrid accepts. Each is far above a large firm's needs, and is checked before the work starts.</summary>
internal static class Limits
{
    public const int Portfolios = 100_000;
    public const int Positions = 10_000_000;
    public const int TreeDepth = 32;
    public const int Window = 100_000;
    public const int Horizon = 260;
    public const int Paths = 1_000_000;
    public const int Models = 50;
    public const int HedgeCandidates = 200;
    public const int Trades = 100_000;
    public const int Correlations = 1_000;

    /// <summary>Keeps the squares and products of amounts far inside the range of a double.</summary>
    public const double Amount = 1e18;
}
