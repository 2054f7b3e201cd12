namespace RiskGrid.Analytics.Numerics;

/// <summary>A sample's mean, and its standard deviation with n − 1.</summary>
internal readonly record struct Moments(double Mean, double Deviation)
{
    public static Moments Of(ReadOnlySpan<double> sample)
    {
        var mean = Kernels.Sum(sample) / sample.Length;
        var centred = sample.Length <= 2048 ? stackalloc double[sample.Length] : new double[sample.Length];
        TensorPrimitives.Subtract(sample, mean, centred);
        var deviation = Math.Sqrt(Kernels.Dot(centred, centred) / (sample.Length - 1));

        // A constant sample leaves the rounding error of its mean, which is no spread.
        return new(mean, deviation > 1e-13 * Math.Abs(mean) ? deviation : 0);
    }

    /// <summary>Skewness and excess kurtosis from the central moments with n. Both are zero for a constant sample.</summary>
    public static (double Skewness, double Kurtosis) Shape(ReadOnlySpan<double> sample)
    {
        var (mean, deviation) = Of(sample);
        if (deviation == 0)
            return (0, 0);
        var spread = deviation * Math.Sqrt((sample.Length - 1.0) / sample.Length);
        double third = 0, fourth = 0;
        foreach (var value in sample)
        {
            var x = (value - mean) / spread;
            third += x * x * x;
            fourth += x * x * x * x;
        }

        return (third / sample.Length, (fourth / sample.Length) - 3);
    }

    /// <summary>Adds weight × ∂s/∂x(t), which is weight × (x(t) − mean)/((n − 1) s).</summary>
    public static void AddDeviationGradient(ReadOnlySpan<double> sample, double weight, Span<double> gradient)
    {
        var (mean, deviation) = Of(sample);
        if (deviation == 0)
            return;
        for (var t = 0; t < sample.Length; t++)
            gradient[t] += weight * (sample[t] - mean) / ((sample.Length - 1) * deviation);
    }
}
