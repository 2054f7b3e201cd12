using System.Runtime.Intrinsics;
using CsCheck;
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
    public void Weighted_rows_have_the_digits_of_the_obvious_loop_on_both_vector_paths() =>
        Gen.Select(Gen.Int[0, 11], Gen.Int[1, 70], Gen.Int).Check(60, size =>
        {
            var (count, length, seed) = size;
            ReadOnlyMemory<double>[] rows = [.. Enumerable.Range(0, count).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(seed ^ i, length))];
            double[] weights = Simulated.Normal(~seed, count), wide = new double[length], portable = new double[length];
            Kernels.AddWeightedRows<WideLanes>(rows, weights, wide);
            Kernels.AddWeightedRows<PortableLanes>(rows, weights, portable);
            double[] expected = [.. Enumerable.Range(0, length)
                .Select(t => Enumerable.Range(0, count).Aggregate(0.0, (sum, i) => Math.FusedMultiplyAdd(rows[i].Span[t], weights[i], sum)))];
            Assert.Equal(expected, wide);
            Assert.Equal(expected, portable);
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
    public void Many_sums_at_once_have_the_digits_of_each_alone_on_both_vector_paths() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 200], Gen.Int[1, 12], Gen.Int).Check(80, size =>
        {
            var (count, length, sums, seed) = size;
            var random = new Random(seed);
            ReadOnlyMemory<double>[] rows = [.. Enumerable.Range(0, count).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(seed ^ i, length))];
            int[][] picks = [.. Enumerable.Range(0, sums)
                .Select(_ => Enumerable.Range(0, count).OrderBy(_ => random.Next()).Take(random.Next(count + 1)).ToArray())];
            WeightedSum[] Empty() => [.. picks.Select((picked, i) => new WeightedSum(picked, Simulated.Normal(i, picked.Length), new double[length]))];
            WeightedSum[] wide = Empty(), portable = Empty(), alone = Empty();
            SparseProduct.Add<WideLanes>(rows, wide);
            SparseProduct.Add<PortableLanes>(rows, portable);
            foreach (var (picked, weights, sum) in alone)
                Kernels.AddWeightedRows(Array.ConvertAll(picked, pick => rows[pick]), weights, sum);
            Assert.Equal(alone.Select(sum => sum.Sum), wide.Select(sum => sum.Sum));
            Assert.Equal(alone.Select(sum => sum.Sum), portable.Select(sum => sum.Sum));
        });

    [Fact]
    public void The_dot_products_of_many_rows_match_the_obvious_loop_and_have_the_digits_of_each_alone_on_both_vector_paths() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 200], Gen.Int).Check(60, size =>
        {
            var (count, length, seed) = size;
            var random = new Random(seed);
            ReadOnlyMemory<double>[] rows = [.. Enumerable.Range(0, count).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(seed ^ i, length))];
            DotsWanted Some(int number)
            {
                int[] picks = [.. Enumerable.Range(0, count).OrderBy(_ => random.Next()).Take(random.Next(count + 1))];
                var read = random.Next(length + 1);
                return new(picks, Simulated.Normal(number, read), Simulated.Normal(~number, read), new double[2 * picks.Length]);
            }

            DotsWanted[] all = [.. Enumerable.Range(0, 3).Select(Some)];
            RowDots.Fill<WideLanes>(rows, all);
            foreach (var (wanted, (place, pick)) in all.SelectMany(wanted => wanted.Picks.Index().Select(picked => (wanted, picked))))
            {
                double[] alone = new double[2], end = rows[pick][^wanted.First.Length..].ToArray();
                RowDots.Fill<PortableLanes>(rows, [wanted with { Picks = [pick], Dots = alone }]);
                Assert.Equal(alone, wanted.Dots[(2 * place)..((2 * place) + 2)]);
                Close.Absolute(end.Zip(wanted.First.ToArray(), (a, b) => a * b).Sum(), alone[0], 1e-12);
                Close.Absolute(end.Zip(wanted.Second.ToArray(), (a, b) => a * b).Sum(), alone[1], 1e-12);
            }
        });

    [Theory]
    [InlineData(RowDots.BlockRows + 1)]
    [InlineData((3 * RowDots.BlockRows) - 7)]
    public void Rows_that_are_taken_block_by_block_give_the_digits_of_one_tile(int count)
    {
        var random = new Random(count);
        ReadOnlyMemory<double>[] rows = [.. Enumerable.Range(0, count).Select(i => (ReadOnlyMemory<double>)Simulated.Normal(i, 150))];
        DotsWanted Some(int held) => new(
            [.. Enumerable.Range(0, count).OrderBy(_ => random.Next()).Take(held)], Simulated.Normal(1, 99), Simulated.Normal(2, 99), new double[2 * held]);
        DotsWanted[] blocked = [Some(0), Some(1), Some(101), Some(count)];
        var whole = Array.ConvertAll(blocked, wanted => wanted with { Dots = new double[wanted.Dots.Length] });
        RowDots.Fill(rows, blocked);
        RowDots.Fill<PortableLanes>(rows, whole);
        Assert.Equal(whole.Select(wanted => wanted.Dots), blocked.Select(wanted => wanted.Dots));
        Assert.Throws<ArgumentException>(() => RowDots.Fill(rows, [blocked[1] with { Picks = [9 * count] }]));
    }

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

    [Theory]
    [InlineData(-1)]
    [InlineData(2)]
    public void The_batch_kernels_refuse_a_row_that_is_not_there(int pick)
    {
        ReadOnlyMemory<double>[] rows = [new double[70], new double[70]];
        int[] picks = [0, 1, 0, 1, 0, pick];
        Assert.Throws<ArgumentException>(() => SparseProduct.Add(rows, [new(picks, new double[6], new double[70])]));
        Assert.Throws<ArgumentException>(() => RowDots.Fill(rows, [new(picks, new double[70], new double[70], new double[12])]));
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
}
