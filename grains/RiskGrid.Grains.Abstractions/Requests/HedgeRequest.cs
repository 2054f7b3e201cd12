namespace RiskGrid.Requests;

/// <summary>The range of a hedge's amount in one candidate. It must include zero. Null is no bound.</summary>
public sealed record Bound(double? Min = null, double? Max = null);

/// <summary>What a hedge aims at, and what it may use.</summary>
public abstract record HedgeTerms : RiskRequest
{
    private protected HedgeTerms()
    {
    }

    /// <summary>By default, the portfolio's limit.</summary>
    public double? Limit { get; init; }

    /// <summary>Factors and instruments. By default, the indices, currencies and curve vertices that the portfolio is exposed to.</summary>
    public IReadOnlyList<string> With { get; init; } = [];

    /// <summary>In basis points of notional, for each candidate that <see cref="Costs"/> leaves out.</summary>
    public double? Cost { get; init; }

    /// <summary>In basis points of notional, by candidate.</summary>
    public IReadOnlyDictionary<string, double> Costs { get; init; } = new Dictionary<string, double>();

    public IReadOnlyDictionary<string, Bound> Bounds { get; init; } = new Dictionary<string, Bound>();

    /// <summary>By candidate, the step in which it trades: by default 1 for futures and options, and 0, any amount, for the rest.</summary>
    public IReadOnlyDictionary<string, double> Lots { get; init; } = new Dictionary<string, double>();
}

/// <summary>The smallest hedge that brings VaR, ES, delta or vega to a limit.</summary>
public sealed record HedgeRequest : HedgeTerms
{
    public HedgeTarget Target { get; init; }

    /// <summary>Whether to seek the lowest figure instead.</summary>
    public bool Minimise { get; init; }

    /// <summary>The share of the limit to stay under it by, such as 0.05.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double Margin { get; init; }

    /// <summary>Whether amounts have as few digits as will do. The figures are those of the rounded hedge.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Round { get; init; }

    /// <inheritdoc cref="WhatIfRequest.Active"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Active { get; init; }

    internal override string Kind => "hedge";

    internal override bool IsRun => false;
}

/// <summary>The policy of hedging whenever VaR is over the limit, day by day against no hedge.</summary>
public sealed record ReplayRequest : HedgeTerms
{
    /// <summary>
    /// The first evening, on which quantities are fixed. By default, the book's as-of date if it has later data, or else a year before the end.
    /// </summary>
    public DateOnly? From { get; init; }

    /// <summary>The last day with a P&amp;L. By default, the market's last.</summary>
    public DateOnly? To { get; init; }

    internal override string Kind => "replay";
}
