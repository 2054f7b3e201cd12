using MathNet.Numerics.LinearAlgebra;

namespace RiskGrid.Analytics.Numerics;

/// <summary>
/// Linear quantile regression, solved exactly: minimises Σ ρ(y − xβ), where ρ(r) = r (α − [r &lt; 0]).
/// The optimum passes through as many observations as there are regressors. The simplex walks from one such basis to a better one,
/// and starts from the last basis, which a window moved by one day seldom changes.
/// </summary>
internal sealed class QuantileSimplex(double alpha)
{
    private const double Tolerance = 1e-10;

    private ReadOnlyMemory<double>[] x = [];
    private double[] residuals = [];
    private double[] rates = [];
    private bool[] below = [];
    private double[,] inverse = new double[0, 0];
    private int origin;

    /// <summary>β. A regressor that the others span has coefficient zero.</summary>
    public double[] Coefficients { get; private set; } = [];

    /// <summary>The regressors that are linearly independent.</summary>
    public int[] Columns { get; private set; } = [];

    /// <summary>The observations that the fit passes through.</summary>
    public int[] Basis { get; private set; } = [];

    /// <summary>y − xβ.</summary>
    public ReadOnlySpan<double> Residuals => residuals;

    /// <param name="firstRow">The number of the first observation in a longer series, by which the last basis is found again.</param>
    public void Solve(ReadOnlyMemory<double>[] regressors, ReadOnlySpan<double> y, int firstRow = 0)
    {
        var count = y.Length;
        if (residuals.Length != count)
        {
            residuals = new double[count];
            rates = new double[count];
            below = new bool[count];
            Basis = [];
        }

        Basis = Array.ConvertAll(Basis, row => row + origin - firstRow);
        origin = firstRow;
        x = regressors;
        if (Basis.Length != regressors.Length || Array.Exists(Basis, row => row < 0 || row >= count) || !TryInvertBasis())
            ChooseIndependentRows(regressors, count);

        var zero = Tolerance * Math.Abs(TensorPrimitives.MaxMagnitude(y));
        for (var pivots = 0; ; pivots++)
        {
            var beta = Interpolate(y);
            var nudge = Classify(y, beta, zero);
            if (SteepestEdge() is not { } edge)
            {
                Coefficients = new double[regressors.Length];
                for (var j = 0; j < Columns.Length; j++)
                    Coefficients[Columns[j]] = beta[j];
                return;
            }

            Basis[edge.Leaving] = Entering(edge, nudge, zero);
            if (!TryInvertBasis() || pivots > 100 + (10 * count))
                throw new ComputationException("The quantile regression's regressors are almost collinear. Use decays that are further apart.");
        }
    }

    private double[] Interpolate(ReadOnlySpan<double> y)
    {
        var beta = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            for (var b = 0; b < x.Length; b++)
                beta[j] += inverse[j, b] * y[Basis[b]];
        }

        return beta;
    }

    // Ties would let the walk cycle. So each y is thought of as moved by an infinitesimal amount, which decides the side of an
    // observation that lies on the fit. Returns the coefficients' response to those moves.
    private double[] Classify(ReadOnlySpan<double> y, double[] beta, double zero)
    {
        var nudge = new double[x.Length];
        y.CopyTo(residuals);
        for (var j = 0; j < x.Length; j++)
        {
            Kernels.AddWeighted(x[j].Span, -beta[j], residuals);
            for (var b = 0; b < x.Length; b++)
                nudge[j] += inverse[j, b] * Infinitesimal(Basis[b]);
        }

        Array.Clear(below);
        foreach (var i in Ranking.AtOrBelow(residuals, zero, new int[32]))
            below[i] = residuals[i] < -zero || TieResidual(i, nudge) < 0;
        foreach (var i in Basis)
        {
            residuals[i] = 0;
            below[i] = false;
        }

        return nudge;
    }

    private double Infinitesimal(int row)
    {
        var bits = (ulong)(row + origin + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        return (bits >> 11) / (double)(1UL << 53);
    }

    private double TieResidual(int row, double[] nudge)
    {
        var residual = Infinitesimal(row);
        for (var j = 0; j < x.Length; j++)
            residual -= x[j].Span[row] * nudge[j];
        return residual;
    }

    // The edge along which the loss falls fastest, or null at the optimum.
    private Edge? SteepestEdge()
    {
        // Minus the loss's gradient from the observations outside the basis: Σ x (α − [below]).
        var pull = new double[x.Length];
        for (var j = 0; j < x.Length; j++)
        {
            var column = x[j].Span;
            pull[j] = alpha * Kernels.Sum(column);
            foreach (var i in Basis)
                pull[j] -= alpha * column[i];
            for (var i = Array.IndexOf(below, true); i >= 0; i = Array.IndexOf(below, true, i + 1))
                pull[j] -= column[i];
        }

        Edge? best = null;
        for (var b = 0; b < x.Length; b++)
        {
            var along = 0.0;
            for (var j = 0; j < x.Length; j++)
                along += pull[j] * inverse[j, b];
            var up = new Edge(b, 1, 1 - alpha - along);
            var down = new Edge(b, -1, alpha + along);
            var steeper = up.Slope < down.Slope ? up : down;
            if (steeper.Slope < (best?.Slope ?? -Tolerance))
                best = steeper;
        }

        return best;
    }

    // Each observation that the fit crosses along the edge makes the loss's slope less negative. The one that turns it enters.
    private int Entering(Edge edge, double[] nudge, double zero)
    {
        var (leaving, direction, slope) = edge;
        Array.Clear(rates);
        for (var j = 0; j < x.Length; j++)
            Kernels.AddWeighted(x[j].Span, direction * inverse[j, leaving], rates);
        foreach (var i in Basis)
            rates[i] = 0;

        // Crossings are ordered by their distance, and those at no distance by their infinitesimal one.
        var crossings = new List<(int Row, (double, double) Distance)>(rates.Length);
        for (var i = 0; i < rates.Length; i++)
        {
            var approaches = below[i] ? rates[i] < -Tolerance : rates[i] > Tolerance;
            if (!approaches)
                continue;
            var isTied = Math.Abs(residuals[i]) <= zero;
            crossings.Add((i, isTied ? (0, TieResidual(i, nudge) / rates[i]) : (residuals[i] / rates[i], 0)));
        }

        var nearest = new PriorityQueue<int, (double, double)>(crossings);
        var entering = Basis[leaving];
        while (slope < -Tolerance && nearest.Count > 0)
        {
            entering = nearest.Dequeue();
            slope += Math.Abs(rates[entering]);
        }

        return entering;
    }

    // Gaussian elimination by columns finds the rank and a first basis together.
    private void ChooseIndependentRows(ReadOnlyMemory<double>[] regressors, int count)
    {
        List<(int Column, int Row, double[] Reduced)> pivots = [];
        for (var j = 0; j < regressors.Length; j++)
        {
            var reduced = regressors[j].Span[..count].ToArray();
            var size = Math.Abs(TensorPrimitives.MaxMagnitude(reduced));
            foreach (var pivot in pivots)
                Kernels.AddWeighted(pivot.Reduced, -reduced[pivot.Row] / pivot.Reduced[pivot.Row], reduced);
            var row = TensorPrimitives.IndexOfMaxMagnitude(reduced);
            if (Math.Abs(reduced[row]) > 1e-8 * size)
                pivots.Add((j, row, reduced));
        }

        Columns = [.. pivots.Select(pivot => pivot.Column)];
        Basis = [.. pivots.Select(pivot => pivot.Row)];
        x = Array.ConvertAll(Columns, column => regressors[column]);
        TryInvertBasis();
    }

    private bool TryInvertBasis()
    {
        if (x.Length == 0)
            return true;
        var matrix = Matrix<double>.Build.Dense(x.Length, x.Length, (b, j) => x[j].Span[Basis[b]]).Inverse();
        inverse = matrix.ToArray();
        return matrix.ForAll(double.IsFinite);
    }

    /// <summary>Raises (+1) or lowers (−1) the fit at one basis observation, and holds it at the others.</summary>
    /// <param name="Slope">Of the loss along it.</param>
    private readonly record struct Edge(int Leaving, int Direction, double Slope);
}
