using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CsCheck;
using MathNet.Numerics.Distributions;
using RiskGrid.Analytics.Models.Simulation;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Tests;

public class KernelTests
{
    [Fact]
    public void Vector_logarithms_and_exponentials_match_the_scalar_ones() => Gen.Double[-700, 700].Check(2000, x =>
    {
        Close.Relative(Math.Exp(x), VectorFunctions.Exp(Vector256.Create(x))[0], 1e-15);
        Close.Absolute(Math.Log(Math.Exp(x / 100)), VectorFunctions.Log(Vector256.Create(Math.Exp(x / 100)))[0], 2e-15);
        Close.Absolute(x, VectorFunctions.Log(Vector256.Create(Math.Exp(x)))[0], 3e-13);
    });

    [Fact]
    public void A_sum_of_logarithms_matches_its_loop_and_is_not_finite_with_values_below_zero() => Gen.Double[-60, 60].Array[9, 200].Check(200, logs =>
    {
        var values = Array.ConvertAll(logs, Math.Exp);
        Close.Absolute(logs.Sum(), Kernels.SumOfLogs(values), 1e-11);
        values[0] = values[4] = -1;
        Assert.False(double.IsFinite(Kernels.SumOfLogs(values)));
    });

    [Fact]
    public void Weighted_rows_have_the_digits_of_the_obvious_loop() =>
        Gen.Select(Gen.Int[0, 27], Gen.Int[1, 70], Gen.Int).Check(60, size =>
        {
            var (count, length, seed) = size;
            var rows = Rows(seed, count, length);
            double[] weights = Simulated.Normal(~seed, count), found = new double[length];
            Kernels.AddWeightedRows(rows, weights, found);
            double[] expected = [.. Enumerable.Range(0, length)
                .Select(t => Enumerable.Range(0, count).Aggregate(0.0, (sum, i) => Math.FusedMultiplyAdd(rows[i].Span[t], weights[i], sum)))];
            Assert.Equal(expected, found);
        });

    [Fact]
    public void Distances_have_the_digits_of_the_obvious_loop() =>
        Gen.Select(Gen.Int[0, 11], Gen.Int[1, 30], Gen.Int).Check(60, size =>
        {
            var (count, length, seed) = size;
            var rows = Rows(seed, count, length);
            double[] centre = Simulated.Normal(~seed, length), found = new double[length];
            Kernels.AddDistances(rows, centre, found);
            Assert.Equal(centre.Select((middle, t) => rows.Sum(row => Math.Abs(row.Span[t] - middle))), found);
        });

    [Fact]
    public void Dot_products_and_sums_match_the_obvious_loop_and_each_other() =>
        Gen.Select(Gen.Int[0, 100], Gen.Int).Check(60, size =>
        {
            var (row, first, second) = (Simulated.Normal(size.Item2, size.Item1), Simulated.Normal(1, size.Item1), Simulated.Normal(2, size.Item1));
            var dots = Kernels.Dot<PortableLanes>(row, first, second);
            Assert.Equal(dots, Kernels.Dot<WideLanes>(row, first, second));
            Close.Absolute(row.Zip(first, (a, b) => a * b).Sum(), dots.First, 1e-12);
            Close.Absolute(row.Zip(second, (a, b) => a * b).Sum(), dots.Second, 1e-12);
            Close.Absolute(row.Sum(), Kernels.Sum(row), 1e-12);
        });

    [Fact]
    public void The_last_value_that_is_not_zero_is_found_behind_zeros_of_either_sign()
    {
        foreach (var zeros in Enumerable.Range(0, 14))
        {
            double[] tail = [.. Enumerable.Range(0, zeros).Select(i => i % 2 == 0 ? -0.0 : 0.0)];
            Assert.Equal(-1, Kernels.LastNonZero(tail));
            Assert.Equal(2, Kernels.LastNonZero([5, 0, -1e-300, .. tail]));
        }
    }

    [Fact]
    public void Ewma_volatilities_match_the_recursion_and_have_the_same_digits_however_many_days_follow() =>
        Gen.Select(Gen.Int[0, 70], Gen.Double[0.5, 0.999], Gen.Int).Check(60, drawn =>
        {
            var (days, decay, seed) = drawn;
            double[] pnl = Simulated.Normal(seed, 70), sigma = new double[70], shorter = new double[days];
            EwmaKernel.Volatilities(pnl, decay, 2, sigma);
            EwmaKernel.Volatilities(pnl.AsSpan(0, days), decay, 2, shorter);
            Assert.Equal(sigma[..days], shorter);
            var variance = 2.0;
            for (var t = 0; t < pnl.Length; t++)
            {
                variance = (decay * variance) + ((1 - decay) * pnl[t] * pnl[t]);
                Close.Relative(Math.Sqrt(variance), sigma[t], 1e-14);
            }
        });

    [Fact]
    public void A_fading_row_is_added_with_the_powers_of_its_age() => Gen.Select(Gen.Int[0, 70], Gen.Double[0.5, 0.999]).Check(60, drawn =>
    {
        var (days, decay) = drawn;
        double[] row = Simulated.Normal(1, days), before = Simulated.Normal(2, days), sum = [.. before];
        Close.Relative(Math.Pow(decay, days), EwmaKernel.AddFading(row, 3, decay, sum), 1e-13);
        for (var t = 0; t < days; t++)
            Close.Absolute(before[t] + (3 * Math.Pow(decay, days - 1 - t) * row[t]), sum[t], 1e-13);
    });

    [Fact]
    public void Blacks_formula_gives_the_same_values_whether_its_strike_and_width_are_one_number_or_many_and_on_both_vector_paths() =>
        Gen.Select(Gen.Double[20, 500], Gen.Double[0.001, 3], Gen.Bool.Select(isCall => isCall ? 1 : -1)).Check(100, drawn =>
        {
            var (strike, width, sign) = drawn;
            var forwards = Array.ConvertAll(Simulated.Normal(1, 16), shock => 100 * Math.Exp(shock));
            double[] still = new double[16], moving = new double[16], wide = new double[16];
            OptionKernel.Black<FourDoubles>(sign, forwards, strike, width, still);
            double[] strikes = [.. Enumerable.Repeat(strike, 16)], widths = [.. Enumerable.Repeat(width, 16)];
            OptionKernel.Black<FourDoubles>(sign, forwards, strikes, widths, moving);
            Assert.All(moving.Zip(still), pair => Close.Absolute(pair.First, pair.Second, 1e-12));
            OptionKernel.Black<EightDoubles>(sign, forwards, strike, width, wide);
            Assert.Equal(still, wide);
            OptionKernel.Black<EightDoubles>(sign, forwards, strikes, widths, wide);
            Assert.Equal(moving, wide);
        });

    [Fact]
    public void Exponentials_and_logarithms_are_the_librarys_for_any_value()
    {
        double[] odd = [0, -1, 720, -720, 1e-310, 1e305, double.NaN, double.PositiveInfinity, double.NegativeInfinity];
        var special = Gen.Int[0, odd.Length - 1].Select(i => odd[i]);
        Gen.Frequency((6, Gen.Double[0.001, 3]), (3, Gen.Double[-30, 690]), (1, special)).Array[0, 23].Check(300, points =>
        {
            double[] exponentials = [.. points], logarithms = [.. points];
            VectorFunctions.ToExponentials(exponentials);
            VectorFunctions.ToLogarithms(logarithms);
            foreach (var (expected, found) in points.Select(Math.Exp).Zip(exponentials).Concat(points.Select(x => Math.Log(x)).Zip(logarithms)))
                Assert.True(expected.Equals(found) || Math.Abs(found - expected) <= (1e-15 * Math.Abs(expected)) + 1e-320, $"{found} for {expected}");
        });
    }

    [Fact]
    public void The_normal_distribution_is_the_librarys_on_both_vector_paths() => Gen.Double[-12, 12].Array[24].Check(100, points =>
    {
        double[] narrow = [.. points], wide = [.. points];
        OptionKernel.ToNormal(MemoryMarshal.Cast<double, FourDoubles>(narrow.AsSpan()));
        OptionKernel.ToNormal(MemoryMarshal.Cast<double, EightDoubles>(wide.AsSpan()));
        Assert.All(points.Zip(narrow), pair => Close.Absolute(Normal.CDF(0, 1, pair.First), pair.Second, 1e-15));
        Assert.Equal(narrow, wide);
    });

    [Fact]
    public void The_panel_product_has_the_digits_of_the_obvious_loop_on_both_vector_paths() =>
        Gen.Select(Gen.Int[1, 14], Gen.Int[1, 20], Gen.Int[1, 5]).Check(30, size =>
        {
            var (count, depth, columns) = (size.Item1, size.Item2, 16 * size.Item3);
            double[][] rows = [.. Enumerable.Range(0, count).Select(i => Simulated.Normal(i, depth))];
            var panels = Simulated.Normal(99, depth * columns);
            double[][] wide = Array.ConvertAll(rows, _ => new double[columns]), portable = Array.ConvertAll(rows, _ => new double[columns]);
            PanelProduct.Multiply<WideLanes>(PanelProduct.Pack(rows), panels, depth, wide);
            PanelProduct.Multiply<PortableLanes>(PanelProduct.Pack(rows), panels, depth, portable);
            var expected = Array.ConvertAll(rows, row => Enumerable.Range(0, columns)
                .Select(p => Enumerable.Range(0, depth)
                .Aggregate(0.0, (sum, t) => Math.FusedMultiplyAdd(row[t], panels[PanelProduct.IndexOf(t, p, depth)], sum))).ToArray());
            Assert.Equal(expected, wide);
            Assert.Equal(expected, portable);
        });

    [Fact]
    public void The_smallest_values_are_those_of_a_full_sort_also_with_ties() =>
        Gen.Select(Gen.Int[1, 6000], Gen.OneOf(Gen.Int[1, 60], Gen.Int[60, 700]), Gen.Int[0, 6], Gen.Int).Check(200, size =>
        {
            var values = Array.ConvertAll(Simulated.Normal(size.Item4, size.Item1), value => Math.Round(value, size.Item3));
            var smallest = Ranking.Smallest(values, size.Item2);
            Assert.Equal(values.Order().Take(size.Item2), smallest.Select(i => values[i]));
            Assert.Distinct(smallest);
        });

    // A model would otherwise give a figure that passes over it.
    [Fact]
    public void A_value_that_is_not_a_number_ranks_first() => Gen.Select(Gen.Int[20, 900], Gen.Int[1, 20], Gen.Int[0, 899]).Check(200, size =>
    {
        var (length, count, place) = size;
        var values = Simulated.Normal(place, length);
        values[place % length] = double.NaN;
        Assert.Equal(values.Order().Take(count), Ranking.Smallest(values, count).Select(i => values[i]));
    });

    [Theory]
    [InlineData(0)]
    [InlineData(1e-320)]
    [InlineData(-1e300)]
    [InlineData(double.NegativeInfinity)]
    public void The_smallest_values_are_found_beside_an_extreme_one(double extreme)
    {
        foreach (var others in new[] { Simulated.Normal(1, 5000), new double[5000] })
        {
            double[] values = [.. others, extreme];
            Assert.Equal(values.Order().Take(400), Ranking.Smallest(values, 400).Select(i => values[i]));
        }
    }

    [Fact]
    public void Normal_numbers_do_not_depend_on_where_their_array_lies_in_memory()
    {
        var (first, second, differing) = (RandomStreams.For(1, "test"), RandomStreams.For(1, "test"), 0);
        for (var i = 0; i < 5000; i++)
        {
            double[] one = new double[512], other = new double[512];
            RandomStreams.FillNormal(first, one);
            RandomStreams.FillNormal(second, other);
            differing += one.AsSpan().SequenceEqual(other) ? 0 : 1;
        }

        Assert.Equal(0, differing);
    }

    [Fact]
    public void Each_common_shock_has_the_numbers_of_its_place_in_the_stream_however_many_are_drawn()
    {
        foreach (var depth in new[] { 1, 64, 150 })
        {
            var (panels, random, row) = (Draws.For(7, depth).Common(3, 0), RandomStreams.For(7, "common 0", 3), new double[Draws.Pairs]);
            for (var t = 0; t < depth; t++)
            {
                RandomStreams.FillNormal(random, row);
                Assert.Equal(row, Enumerable.Range(0, Draws.Pairs).Select(path => panels[PanelProduct.IndexOf(t, path, depth)]));
            }
        }
    }

    [Fact]
    public void Normal_numbers_drawn_by_the_vector_are_normal_and_independent()
    {
        var (random, row) = (RandomStreams.For(1, "test"), new double[512]);
        var rows = Enumerable.Range(0, 400).Select(_ =>
        {
            RandomStreams.FillNormal(random, row);
            return row.ToArray();
        }).ToList();
        double[] sorted = [.. rows.SelectMany(drawn => drawn).Order()];
        var distance = sorted.Select((value, i) => Math.Abs(MathNet.Numerics.Distributions.Normal.CDF(0, 1, value) - ((i + 0.5) / sorted.Length))).Max();
        Assert.InRange(distance * Math.Sqrt(sorted.Length), 0, 1.63);

        // Neighbours come from different generators, and numbers four apart from the same one.
        double[] all = [.. rows.SelectMany(drawn => drawn)];
        Assert.All([1, 2, 3, 4, 512], lag => Close.Absolute(0, all.Zip(all[lag..]).Average(pair => pair.First * pair.Second), 0.008));

        // The two halves of a row share their radii.
        var pairs = rows.SelectMany(drawn => drawn[..256].Zip(drawn[256..])).ToList();
        Close.Absolute(0, pairs.Average(pair => pair.First * pair.Second), 0.01);
        Close.Absolute(1, pairs.Average(pair => Math.Pow(pair.First * pair.Second, 2)), 0.03);
    }

    private static ReadOnlyMemory<double>[] Rows(int seed, int count, int length) =>
        [.. Enumerable.Range(0, count).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(seed ^ i, length))];
}
