using MathNet.Numerics.LinearAlgebra;

namespace RiskGrid.Analytics.Numerics;

/// <summary>A smooth function of a few parameters. Returns its value, which is not finite outside its domain, and fills in its gradient.</summary>
internal delegate double Objective(double[] parameters, double[] gradient);

/// <summary>Normal · θ ≥ Bound.</summary>
internal sealed record LinearConstraint(double[] Normal, double Bound)
{
    public double Slack(ReadOnlySpan<double> point) => Kernels.Dot(Normal, point) - Bound;
}

/// <summary>
/// Minimises a function of a few parameters under linear constraints, by quasi-Newton steps on an active set. It keeps its curvature
/// between calls, so that a daily refit takes a handful of evaluations. MathNet's minimisers take neither a warm Hessian nor a
/// constraint such as α + β &lt; 1.
/// </summary>
internal sealed class ConstrainedNewton(LinearConstraint[] constraints)
{
    private double[,]? curvature;

    /// <summary>Moves a feasible point to a local minimum. Returns the value there, or null if it found none.</summary>
    public double? Minimise(Objective objective, double[] point)
    {
        var n = point.Length;
        double[] gradient = new double[n], trial = new double[n], trialGradient = new double[n];
        var value = objective(point, gradient);
        for (var iteration = 0; iteration < 200 && double.IsFinite(value); iteration++)
        {
            var fresh = curvature is null;
            curvature ??= PositiveHessian(objective, point, gradient);
            if (curvature is not { } hessian)
                return null;

            var step = Step(hessian, gradient, point);
            var gain = -Kernels.Dot(gradient, step);
            if (gain is < 1e-13 and > -1e-13)
            {
                Kernels.AddWeighted(step, 1, point);
                return value;
            }

            var length = gain > 0 ? 1.0 : 0;
            var trialValue = double.NaN;
            for (; length > 1e-9; length /= 3)
            {
                TensorPrimitives.FusedMultiplyAdd(step, length, point, trial);
                trialValue = objective(trial, trialGradient);
                if (trialValue <= value - (1e-4 * length * gain) + 1e-13)
                    break;
            }

            // With true curvature and next to nothing left to gain, the point is at a kink or in the rounding noise.
            var stalled = length <= 1e-9 || (length < 1 && value - trialValue < 1e-12);
            if (stalled && fresh)
                return Math.Abs(gain) < 1e-5 ? value : null;
            if (stalled)
            {
                curvature = null;
                continue;
            }

            if (!TryUpdate(hessian, point, trial, gradient, trialGradient) || iteration % 15 == 14)
                curvature = null;
            trial.CopyTo(point, 0);
            trialGradient.CopyTo(gradient, 0);
            value = trialValue;
        }

        curvature = null;
        return null;
    }

    /// <summary>
    /// How the minimum at <paramref name="point"/> moves when a push is added to the gradient: −H⁻¹ push, along the constraints that bind.
    /// </summary>
    public Func<double[], double[]> Response(Objective objective, double[] point)
    {
        var gradient = new double[point.Length];
        objective(point, gradient);
        var hessian = PositiveHessian(objective, point, gradient, onlyWhereFree: true);
        return push => hessian is null ? new double[point.Length] : Solve(hessian, push, Binding(point))[..point.Length];
    }

    private List<LinearConstraint> Binding(double[] point) => [.. constraints.Where(constraint => constraint.Slack(point) < 1e-10)];

    // The quadratic model's minimum within the constraints.
    private double[] Step(double[,] hessian, double[] gradient, double[] point)
    {
        var n = point.Length;
        double[] step = new double[n], slope = [.. gradient];
        List<LinearConstraint> active = [];
        for (var round = 0; round < 20; round++)
        {
            var solution = Solve(hessian, slope, active);
            var length = 1.0;
            LinearConstraint? blocking = null;
            foreach (var constraint in constraints)
            {
                var approach = -Kernels.Dot(constraint.Normal, solution);
                var room = Math.Max(constraint.Slack(point) + Kernels.Dot(constraint.Normal, step), 0);
                if (approach > 1e-15 && room < length * approach && !active.Contains(constraint))
                {
                    length = room / approach;
                    blocking = constraint;
                }
            }

            for (var i = 0; i < n; i++)
            {
                step[i] += length * solution[i];
                for (var j = 0; j < n; j++)
                    slope[j] += length * hessian[j, i] * solution[i];
            }

            if (blocking is not null)
            {
                active.Add(blocking);
                continue;
            }

            // A negative multiplier means that the model falls further away from that constraint, so it is let go.
            var loosest = TensorPrimitives.IndexOfMax<double>(solution.AsSpan(n));
            if (loosest < 0 || !(solution[n + loosest] > 0))
                break;
            active.RemoveAt(loosest);
        }

        return step;
    }

    // The step and then minus the multipliers, from [H A'; A 0] x = [−g; 0].
    private static double[] Solve(double[,] hessian, double[] gradient, List<LinearConstraint> active)
    {
        var n = gradient.Length;
        var system = Matrix<double>.Build.Dense(n + active.Count, n + active.Count);
        var right = Vector<double>.Build.Dense(n + active.Count);
        for (var i = 0; i < n; i++)
        {
            right[i] = -gradient[i];
            for (var j = 0; j < n; j++)
                system[i, j] = hessian[i, j];
            for (var k = 0; k < active.Count; k++)
                system[i, n + k] = system[n + k, i] = active[k].Normal[i];
        }

        return system.LU().Solve(right).AsArray();
    }

    // The BFGS formula. It fails where the function curves downwards along the step.
    private static bool TryUpdate(double[,] hessian, double[] from, double[] to, double[] gradientFrom, double[] gradientTo)
    {
        var n = from.Length;
        Span<double> step = stackalloc double[n], change = stackalloc double[n], predicted = stackalloc double[n];
        TensorPrimitives.Subtract<double>(to, from, step);
        TensorPrimitives.Subtract<double>(gradientTo, gradientFrom, change);
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
                predicted[i] += hessian[i, j] * step[j];
        }

        var (seen, expected) = Kernels.Dot(step, change, predicted);
        if (!(seen > 1e-3 * expected && expected > 0))
            return false;
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
                hessian[i, j] += (change[i] * change[j] / seen) - (predicted[i] * predicted[j] / expected);
        }

        return true;
    }

    // Second-order differences from the gradient here, taken upwards, since it is below their bounds that parameters stop making sense.
    // Then negative and vanishing eigenvalues are lifted. With onlyWhereFree, the directions that constraints hold are left out first.
    private double[,]? PositiveHessian(Objective objective, double[] point, double[] here, bool onlyWhereFree = false)
    {
        const double h = 1e-6;
        var n = point.Length;
        double[] near = new double[n], far = new double[n];
        var hessian = Matrix<double>.Build.Dense(n, n);
        for (var j = 0; j < n; j++)
        {
            double[] moved = [.. point];
            moved[j] += h;
            objective(moved, near);
            moved[j] += h;
            objective(moved, far);
            for (var i = 0; i < n; i++)
                hessian[i, j] = ((4 * near[i]) - (3 * here[i]) - far[i]) / (2 * h);
        }

        if (!hessian.ForAll(double.IsFinite))
            return null;
        var binding = onlyWhereFree ? Binding(point) : [];
        if (binding.Count > 0)
        {
            var normals = Matrix<double>.Build.DenseOfRowArrays(binding.Select(constraint => constraint.Normal));
            var held = normals.PseudoInverse() * normals;
            var free = Matrix<double>.Build.DenseIdentity(n) - held;
            hessian = (free * hessian * free) + held;
        }

        var eigen = ((hessian + hessian.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        var floor = 1e-9 * Math.Max(eigen.D.Diagonal().AbsoluteMaximum(), 1e-3);
        var lifted = Matrix<double>.Build.DenseOfDiagonalVector(eigen.D.Diagonal().Map(value => Math.Max(Math.Abs(value), floor)));
        return (eigen.EigenVectors * lifted * eigen.EigenVectors.Transpose()).ToArray();
    }
}
