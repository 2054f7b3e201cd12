namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>A payment on one unit of face value.</summary>
/// <param name="GrowsFrom">The day from which the amount earns the curve's forward rate until it is paid. Rates then discount it only up to that day.</param>
internal readonly record struct CashFlow(DateOnly Date, double Amount, DateOnly? GrowsFrom = null);

/// <summary>One way for payments to end: after so many of the flows, with a last one.</summary>
internal readonly record struct Redemption(int Flows, CashFlow Last);

/// <summary>Flows in order of date, and the ways in which they can end. The payer takes the way that costs least.</summary>
/// <param name="Redemptions">In order of date, with maturity last.</param>
internal sealed record Payments(CashFlow[] Flows, Redemption[] Redemptions)
{
    /// <summary>Flows that are all paid. There is at least one.</summary>
    public static Payments Certain(params CashFlow[] flows) => new(flows[..^1], [new(flows.Length - 1, flows[^1])]);

    /// <summary>The flows, and then the last of each redemption.</summary>
    public IEnumerable<CashFlow> All => Flows.Concat(Redemptions.Select(redemption => redemption.Last));

    public IEnumerable<CashFlow> Until(Redemption redemption) => Flows.Take(redemption.Flows).Append(redemption.Last);

    /// <summary>The redemption whose payments are worth least, and that worth.</summary>
    /// <param name="values">Of <see cref="All"/>.</param>
    public (Redemption Redemption, double Value) Cheapest(ReadOnlySpan<double> values)
    {
        (Redemption Redemption, double Value) cheapest = (Redemptions[^1], double.PositiveInfinity);
        var sum = 0.0;
        var paid = 0;
        for (var i = 0; i < Redemptions.Length; i++)
        {
            while (paid < Redemptions[i].Flows)
                sum += values[paid++];
            var value = sum + values[Flows.Length + i];
            if (value <= cheapest.Value)
                cheapest = (Redemptions[i], value);
        }

        return cheapest;
    }
}
