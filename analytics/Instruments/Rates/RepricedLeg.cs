using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>
/// Payments in one currency, laid out for repricing. A flow is worth its value times e^(Σ weight × change), over two vertices of rates and
/// two of spreads. The flows come first, then the last payment of each redemption, then one unit on the day of settlement.
/// </summary>
/// <param name="Values">In base currency.</param>
/// <param name="Picks">Four for each value: places in <paramref name="Factors"/>.</param>
/// <param name="Weights">One for each pick, per basis point.</param>
/// <param name="Redemptions">How many flows are paid before each.</param>
/// <param name="Excesses">What each redemption is worth today beyond the cheapest.</param>
internal sealed record RepricedLeg(
    double Value, double[] Values, FactorId[] Factors, int[] Picks, double[] Weights, int[] Redemptions, double[] Excesses, FactorId? Fx)
{
    private const int Terms = 4;

    public static RepricedLeg Of(Discounting discounting, Payments payments)
    {
        var market = discounting.Market;
        var toBase = market.Fx(discounting.Currency) * discounting.Scale;
        var values = Array.ConvertAll(discounting.Values(payments.All), value => value * toBase);
        var least = payments.Cheapest(values).Value;
        var excesses = payments.Redemptions.Select((redemption, i) => values.Take(redemption.Flows).Sum() + values[payments.Flows.Length + i] - least);

        var factors = new OrderedDictionary<FactorId, bool>();
        List<int> picks = [];
        List<double> weights = [];
        void AddTerms(ZeroCurve curve, double years, double beta)
        {
            var (first, second, share) = curve.Around(years);
            foreach (var (vertex, weight) in (ReadOnlySpan<(int, double)>)[(first, share), (second, 1 - share)])
            {
                var term = -weight * years * beta * 1e-4;
                var pick = 0;
                if (term != 0)
                    factors.TryAdd(curve.Vertices[vertex].Factor, true, out pick);
                picks.Add(pick);
                weights.Add(term);
            }
        }

        foreach (var flow in payments.All.Append(new(discounting.Settlement, 1)))
        {
            AddTerms(discounting.Rates, discounting.RateYears(flow), 1);
            AddTerms(discounting.Credit ?? discounting.Rates, discounting.YearsTo(flow.Date), discounting.Credit is null ? 0 : discounting.SpreadBeta);
        }

        int[] redemptions = Array.ConvertAll(payments.Redemptions, redemption => redemption.Flows);
        var fx = market.Market.Fx(discounting.Currency, null);
        return new(least, [.. values, 1], [.. factors.Keys], [.. picks], [.. weights], redemptions, [.. excesses], fx);
    }

    /// <param name="rows">The changes of the factors, which are read from <paramref name="first"/> on.</param>
    [SkipLocalsInit]
    public void AddPnl(ReadOnlyMemory<double>[] rows, int first, ReadOnlySpan<double> fx, Span<double> pnl)
    {
        Span<double> paid = stackalloc double[pnl.Length];
        Span<double> gains = stackalloc double[pnl.Length];
        Span<double> spare = stackalloc double[pnl.Length];
        paid.Clear();
        gains.Fill(double.PositiveInfinity);
        var flow = 0;
        for (var i = 0; i < Redemptions.Length; i++)
        {
            while (flow < Redemptions[i])
                AddGain(flow++, rows, first, paid);
            TensorPrimitives.Add(paid, Excesses[i], spare);
            AddGain(Values.Length - 1 - Redemptions.Length + i, rows, first, spare);
            TensorPrimitives.Min(gains, spare, gains);
        }

        // With d the relative change of the discount to settlement, the gain g becomes (g − V d)/(1 + d). The currency's x makes that g (1 + x) + V x.
        spare.Clear();
        AddGain(Values.Length - 1, rows, first, spare);
        Kernels.AddWeighted(spare, -Value, gains);
        TensorPrimitives.Add(spare, 1, spare);
        TensorPrimitives.Divide(gains, spare, gains);
        if (!fx.IsEmpty)
        {
            TensorPrimitives.FusedMultiplyAdd(gains, fx, gains, gains);
            Kernels.AddWeighted(fx, Value, gains);
        }

        TensorPrimitives.Add(pnl, gains, pnl);
    }

    private void AddGain(int flow, ReadOnlyMemory<double>[] rows, int first, Span<double> sum)
    {
        var weights = Weights.AsSpan(Terms * flow, Terms);
        if (!weights.ContainsAnyExcept(0.0))
            return;
        var picks = Picks.AsSpan(Terms * flow, Terms);
        DiscountKernel.AddGain(
            Values[flow], weights, [rows[picks[0]][first..], rows[picks[1]][first..], rows[picks[2]][first..], rows[picks[3]][first..]], sum);
    }
}
