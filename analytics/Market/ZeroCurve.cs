namespace RiskGrid.Analytics.Market;

/// <summary>Continuously compounded zero rates: linear in the rate between vertices, and flat outside them.</summary>
/// <param name="rates">As decimals, one for each vertex.</param>
internal sealed class ZeroCurve(Vertex[] vertices, double[] rates)
{
    public IReadOnlyList<Vertex> Vertices => vertices;

    /// <summary>The vertices on either side of a time, and the first one's weight: (T2 − t)/(T2 − T1). Outside, both are the nearest.</summary>
    public (int First, int Second, double Weight) Around(double years)
    {
        var second = Array.FindIndex(vertices, vertex => vertex.Tenor.Years >= years);
        if (second == 0)
            return (0, 0, 1);
        if (second < 0)
            return (vertices.Length - 1, vertices.Length - 1, 1);
        var before = vertices[second - 1].Tenor.Years;
        var after = vertices[second].Tenor.Years;
        return (second - 1, second, (after - years) / (after - before));
    }

    public double Rate(double years)
    {
        var (first, second, weight) = Around(years);
        return (weight * rates[first]) + ((1 - weight) * rates[second]);
    }

    public double Discount(double years, double spread = 0) => Math.Exp(-(Rate(years) + spread) * years);
}
