namespace RiskGrid.Analytics.Market;

/// <summary>The gains when all rates, and when all spreads, rise by one basis point. Each is null until an exposure of its kind is added.</summary>
internal readonly record struct Pv01(double? Rates, double? Spreads)
{
    public static Pv01 Of(Exposure[] exposures, double quantity)
    {
        var sum = default(Pv01);
        foreach (var exposure in exposures)
            sum = sum.Plus(exposure.Factor, quantity * exposure.Amount);
        return sum;
    }

    public static Pv01 Of(FactorId[] factors, double[] exposures)
    {
        var sum = default(Pv01);
        for (var i = 0; i < factors.Length; i++)
            sum = sum.Plus(factors[i], exposures[i]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pv01 Plus(FactorId factor, double amount) => factor.Kind switch
    {
        SeriesKind.Rate or SeriesKind.Real => this with { Rates = (Rates ?? 0) + amount },
        SeriesKind.Spread => this with { Spreads = (Spreads ?? 0) + amount },
        _ => this,
    };
}
