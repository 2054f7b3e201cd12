using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Numerics;
using RiskGrid.Analytics.Volatility;

namespace RiskGrid.Analytics.Tests;

public class QuantileRegressionTests
{
    private static readonly Gen<double> Alpha = Seeded.OneOf(0.01, 0.05, 0.1, 0.25, 0.5);

    [Fact]
    public void The_simplex_finds_the_brute_force_optimum_on_small_inputs() => AgreesWithBruteForce(Gen.Int[-100_000, 100_000].Select(value => value / 1000.0));

    [Fact]
    public void The_simplex_finds_the_brute_force_optimum_among_ties_repeats_zeros_and_collinear_columns() =>
        AgreesWithBruteForce(Gen.Int[-1, 2].Select(value => (double)value));

    [Fact]
    public void One_regressor_gives_the_quantile_that_minimises_the_check_loss() =>
        Gen.Select(Gen.Int[-3, 3].Select(value => (double)value).Array[25, 45], Alpha).Check(300, sample =>
        {
            var (pnl, alpha) = sample;
            var filter = new EwmaVolatility(0.8, 3);
            var sigma = filter.Start(pnl, 20).At(pnl.Length).ToArray();
            var var = new QuantileRegression([filter], 20, intercept: false).Start(pnl, alpha).Forecast(pnl.Length).Var;
            Close.Absolute(BruteForce([sigma[..20]], pnl[^20..], alpha), Loss([sigma[..20]], pnl[^20..], [sigma[20] > 0 ? -var / sigma[20] : 0], alpha), 1e-9);
        });

    [Fact]
    public void A_simplex_that_starts_from_yesterday_gives_what_a_fresh_one_does()
    {
        var (pnl, model) = (Simulated.Pnl(1, 1200), (PnlModel)ModelCatalogue.Parse("qr:lambda=0.96+0.9,window=260,intercept=true"));
        var rolling = model.Start(pnl, 0.01);
        for (var day = 520; day <= pnl.Length; day++)
            Close.Absolute(model.Start(pnl, 0.01).Forecast(day).Var, rolling.Forecast(day).Var, 1e-9);
    }

    [Theory]
    [InlineData("qr:lambda=0.94+0.94", "qr")]
    [InlineData("qr:vol=none,intercept=true,window=750", "hs:window=750,quantile=order")]
    public void A_regressor_that_repeats_another_changes_nothing(string collinear, string plain)
    {
        var pnl = Simulated.Pnl(2, 1500);
        Close.Relative(Forecasts.Of(plain, pnl).Var, Forecasts.Of(collinear, pnl).Var, 1e-12);
    }

    [Fact]
    public void A_case_worked_by_hand()
    {
        // With a warm-up of one day and λ = 0.5: v = 4, 4, 10, 5.5 and then 7.25. So z = -1, -2, 0.316, -1.279 with weights 2, 2, 3.162, 2.345.
        // 40% of their total, 3.803, is reached at the second lowest z.
        var (var, es) = new QuantileRegression([new EwmaVolatility(0.5, 1)], 4, false).Start([2, -2, -4, 1, -3], 0.4).Forecast(5);
        var z = 3 / Math.Sqrt(5.5);
        Close.Relative(z * Math.Sqrt(7.25), var, 1e-14);
        Close.Relative(var + (Math.Sqrt(7.25) * (2 - z) / 1.6), es, 1e-14);
    }

    private static void AgreesWithBruteForce(Gen<double> value)
    {
        var sizes = Gen.Select(Gen.Int[1, 3], Gen.Int[4, 11]);
        sizes.SelectMany(size => Gen.Select(value.Array[size.Item2].Array[size.Item1], value.Array[size.Item2], Alpha)).Check(400, sample =>
        {
            var (columns, y, alpha) = sample;
            var simplex = new QuantileSimplex(alpha);
            simplex.Solve(Array.ConvertAll(columns, column => (ReadOnlyMemory<double>)column), y);
            Close.Absolute(BruteForce(columns, y, alpha), Loss(columns, y, simplex.Coefficients, alpha), 1e-8);
        });
    }

    private static double Loss(double[][] columns, double[] y, double[] beta, double alpha) =>
        y.Select((value, i) => value - columns.Zip(beta, (column, b) => column[i] * b).Sum()).Sum(residual => residual * (alpha - (residual < 0 ? 1 : 0)));

    // Some optimum passes through as many observations as the rank, so every such choice is tried.
    private static double BruteForce(double[][] columns, double[] y, double alpha)
    {
        IEnumerable<int[]> Extended(int[] rows) => Enumerable.Range(0, y.Length).Where(row => row >= rows.LastOrDefault()).Select(row => (int[])[.. rows, row]);
        Vector<double> Through(int[] rows) =>
            Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => columns[j][rows[i]]).PseudoInverse()
            * Vector<double>.Build.Dense(rows.Length, i => y[rows[i]]);

        IEnumerable<int[]> choices = [[]];
        for (var j = 0; j < columns.Length; j++)
            choices = choices.SelectMany(Extended);
        return choices.Select(Through).Where(beta => beta.ForAll(b => Math.Abs(b) < 1e9)).Min(beta => Loss(columns, y, [.. beta], alpha));
    }
}
