using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Instruments.Options;

/// <summary>
/// A volatility surface at one option's expiry. Volatility is linear in moneyness within a tenor, total variance σ²T is linear in time between
/// tenors, and both are flat outside. A lone series is a surface of one point.
/// </summary>
/// <param name="Smiles">The one or two tenors that are read.</param>
/// <param name="Scale">What its volatility is multiplied by, for an option that only borrows its moves.</param>
internal sealed record VolatilitySurface(VolatilitySurface.Smile[] Smiles, double Scale = 1)
{
    public static VolatilitySurface Of(MarketSnapshot market, string name, double years)
    {
        var tenors = market.Quoted(market.Market.Curve(SeriesKind.Volatility, name, null)).GroupBy(vertex => vertex.Tenor.Years).ToList();
        Smile SmileOf(IEnumerable<Vertex> vertices, double weight) =>
            new(weight, [.. vertices.Select(vertex => new Point(vertex.Factor, (vertex.Moneyness ?? 100) / 100, market.Level(vertex.Factor) / 100))]);

        var later = tenors.FindIndex(tenor => tenor.Key >= years);
        if (later <= 0 || tenors[later].Key == years)
            return new([SmileOf(later < 0 ? tenors[^1] : tenors[later], 1)]);
        var before = tenors[later - 1];
        var after = tenors[later];
        var share = (after.Key - years) / (after.Key - before.Key);
        return new([SmileOf(before, share * before.Key / years), SmileOf(after, (1 - share) * after.Key / years)]);
    }

    /// <summary>As a decimal.</summary>
    /// <param name="moneyness">The strike over the spot.</param>
    public double At(double moneyness) => Scale * Math.Sqrt(Smiles.Sum(smile => smile.Weight * smile.At(moneyness) * smile.At(moneyness)));

    /// <summary>How far the volatility moves per unit of each point's change. They add up to the volatility.</summary>
    public IEnumerable<Exposure> Moves(double moneyness)
    {
        var perVariance = Scale * Scale / At(moneyness);
        return Smiles.SelectMany(smile => smile.Points.Select((point, i) =>
            new Exposure(point.Factor, perVariance * smile.Weight * smile.At(moneyness) * smile.Share(i, moneyness) * point.Level)));
    }

    /// <summary>Writes the volatility in some scenarios, read at each one's own moneyness. The places after them get today's.</summary>
    public void Move(Scenarios scenarios, int first, int count, double strike, ReadOnlySpan<double> spots, Span<double> volatilities)
    {
        volatilities.Clear();
        Span<double> levels = stackalloc double[volatilities.Length];
        foreach (var smile in Smiles)
        {
            levels.Clear();
            for (var i = 0; i < smile.Points.Length; i++)
            {
                var changes = scenarios.Changes(smile.Points[i].Factor).Span.Slice(first, count);
                for (var t = 0; t < levels.Length; t++)
                    levels[t] += smile.Share(i, strike / spots[t]) * smile.Points[i].Level * Math.Max(1 + (t < count ? changes[t] : 0), 0);
            }

            for (var t = 0; t < levels.Length; t++)
                volatilities[t] += smile.Weight * levels[t] * levels[t];
        }

        TensorPrimitives.Sqrt(volatilities, volatilities);
        TensorPrimitives.Multiply(volatilities, Scale, volatilities);
    }

    internal sealed record Point(FactorId Factor, double Moneyness, double Level);

    /// <param name="Weight">Of its variance in the option's.</param>
    /// <param name="Points">By rising moneyness.</param>
    internal sealed record Smile(double Weight, Point[] Points)
    {
        public double At(double moneyness) => Points.Select((point, i) => Share(i, moneyness) * point.Level).Sum();

        /// <summary>One point's weight at some moneyness.</summary>
        public double Share(int point, double moneyness)
        {
            var own = Points[point].Moneyness;
            var neighbour = moneyness < own ? point - 1 : point + 1;
            if (neighbour < 0 || neighbour == Points.Length)
                return 1;
            var other = Points[neighbour].Moneyness;
            return other == own ? 0 : Math.Max((moneyness - other) / (own - other), 0);
        }
    }
}
