namespace RiskGrid.Analytics;

/// <summary>Funds' 99% VaR over 20 days, against the limits of UCITS (CESR/10-788) or of the SEC's Rule 18f-4.</summary>
/// <param name="Rule"><c>ucits</c> or <c>18f-4</c>.</param>
public sealed record FundResult(string Rule, IReadOnlyList<FundTest> Portfolios) : RiskResult;

/// <summary>One fund. With a benchmark it is under the relative test, and otherwise under the absolute one.</summary>
/// <param name="BenchmarkVar">Of its benchmark, at the same net asset value.</param>
/// <param name="Leverage">The sum of its derivatives' notionals, without sign, as a share of its net asset value.</param>
/// <param name="BreachDates">The days of the last 250 that lost more than their one-day VaR. Null where the history is too short.</param>
public sealed record FundTest(string Id, double Nav, double Var, string? Benchmark, double? BenchmarkVar, double Leverage, IReadOnlyList<DateOnly>? BreachDates)
{
    private const double MostOfNav = 0.2, MostOfBenchmark = 2;
    private const int MostBreaches = 4;

    public double ShareOfNav => Var / Nav;

    public double? Ratio => BenchmarkVar > 0 ? Var / BenchmarkVar : null;

    /// <summary>The VaR that its test allows.</summary>
    public double Limit => BenchmarkVar is { } benchmark ? MostOfBenchmark * benchmark : MostOfNav * Nav;

    /// <summary>How much more VaR it may take. Negative when it fails.</summary>
    public double Headroom => Limit - Var;

    /// <summary>False too where something is <see cref="Unmeasured"/>.</summary>
    public bool Compliant => Var <= Limit && Unmeasured is null;

    /// <summary>The first few instruments of the fund or its benchmark that a server had to leave out for a fault. Null if there is none.</summary>
    public IReadOnlyList<string>? Unmeasured { get; init; }

    /// <summary>The first few rows of its holdings files whose risk is in no figure. Null if there is none.</summary>
    public IReadOnlyList<string>? LeftOut { get; init; }

    public int? Breaches => BreachDates?.Count;

    /// <summary>Whether there were more than four breaches, which UCITS has reported.</summary>
    public bool ReportsBreaches => Breaches > MostBreaches;

    /// <summary>In a sentence or two.</summary>
    internal string Verdict()
    {
        if (Unmeasured is not null)
            return $"{Id} can't be tested: its figures leave out {string.Join(", ", Unmeasured)}. The warnings say why.";
        var scope = LeftOut is null ? "" : $" without {string.Join(", ", LeftOut)}, whose risk is not measured";
        var test = Benchmark is null
            ? $"its VaR is {ShareOfNav * 100:0.0}% of its net asset value, and may be 20%"
            : $"its VaR is {Ratio:0.00} times that of {Benchmark}, and may be twice that";
        var record = Breaches is { } count
            ? $" Its losses went beyond one-day VaR on {count} of the last 250 days{(ReportsBreaches ? ", which is more than four" : "")}."
            : "";
        return $"{Id} {(Compliant ? "passes" : "fails")}{scope}: {test}. That leaves {Headroom:N0}.{record}";
    }
}
