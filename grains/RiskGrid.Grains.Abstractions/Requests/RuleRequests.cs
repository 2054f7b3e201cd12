namespace RiskGrid.Requests;

/// <summary>
/// The VaR tests of the portfolios that state a net asset value or a benchmark, or else of the top ones. The rules fix the confidence and the horizon.
/// </summary>
public sealed record FundRequest : RiskRequest
{
    /// <summary><c>ucits</c> or <c>18f-4</c>.</summary>
    public string Rule { get; init; } = "ucits";

    internal override string Kind => "fund";
}

/// <summary>Every portfolio's capital under FRTB's standardised approach.</summary>
public sealed record FrtbRequest : RiskRequest
{
    /// <summary>JSON with the weights and correlations that differ from Basel's.</summary>
    public string? Parameters { get; init; }

    /// <summary>Whether the result holds the sensitivities.</summary>
    public bool ListsSensitivities { get; init; }

    /// <summary>Whether to add each portfolio's ES with liquidity horizons, its backtest and its P&amp;L attribution test.</summary>
    public bool InternalModels { get; init; }

    internal override string Kind => "frtb";
}
