using MathNet.Numerics.LinearAlgebra;

namespace RiskGrid.Analytics.Numerics;

/// <summary>Principal components about zero.</summary>
internal static class PrincipalComponents
{
    /// <summary>The first components' values on each day, each scaled to a mean square of one.</summary>
    public static double[][] Scores(double[][] variables, int count)
    {
        // X'X and XX' share their eigenvalues, so the smaller one is decomposed.
        var days = variables[0].Length;
        var byDay = variables.Length > days;
        var rows = byDay ? [.. Enumerable.Range(0, days).Select(t => Array.ConvertAll(variables, variable => variable[t]))] : variables;
        var eigen = Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => Kernels.Dot(rows[i], rows[j])).Evd(Symmetricity.Symmetric);
        var largest = eigen.D[rows.Length - 1, rows.Length - 1];
        var leading = Enumerable.Range(0, rows.Length).Reverse().Take(count).Where(i => eigen.D[i, i] > 1e-10 * largest);
        return [.. leading.Select(i =>
        {
            var vector = eigen.EigenVectors.Column(i).ToArray();
            var scores = byDay ? vector : WeightedSum(variables, vector);
            TensorPrimitives.Multiply(scores, Math.Sqrt(days / Kernels.Dot(scores, scores)), scores);
            return scores;
        })];
    }

    private static double[] WeightedSum(double[][] variables, double[] weights)
    {
        var sum = new double[variables[0].Length];
        Kernels.AddWeightedRows(Array.ConvertAll(variables, variable => (ReadOnlyMemory<double>)variable), weights, sum);
        return sum;
    }
}
