using CsCheck;
using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Tests;

public class BatchKernelTests
{
    // Few rows and many, of which a reader picks most or few: so short blocks and tall ones, and sums that are made one by one.
    private static readonly Gen<Batch> Batches = Gen.Select(
        Gen.OneOf(Gen.Int[1, 150], Gen.Int[500, 1100]), Gen.Int[1, 150], Gen.Int[0, 2], Gen.Bool, Gen.Int, Batch.Of);

    [Fact]
    public void Many_sums_at_once_have_the_digits_of_the_obvious_loop_over_ascending_rows() => Batches.Check(40, batch =>
    {
        WeightedSum[] sums = [.. batch.Picks.Select((picks, i) => new WeightedSum(picks, Simulated.Normal(i, picks.Length), Simulated.Normal(0, batch.Days)))];
        SparseProduct.Multiply(batch.Rows, sums);
        foreach (var (picks, weights, sum) in sums)
        {
            var terms = picks.Zip(weights).OrderBy(term => term.First).ToList();
            double On(int t) => terms.Aggregate(0.0, (total, term) => Math.FusedMultiplyAdd(batch.Rows[term.First].Span[t], term.Second, total));
            Assert.Equal(Enumerable.Range(0, batch.Days).Select(On), sum);
        }
    });

    [Fact]
    public void Many_dot_products_match_the_obvious_loop_and_have_the_digits_of_each_alone() => Batches.Check(40, batch =>
    {
        var together = new RowDots(batch.Rows, batch.Picks.Length + 1, 1e-12);
        var readers = batch.Picks.Select((picks, i) => (Picks: picks, Vectors: Gradients(i, batch.Days), Dots: new double[2 * picks.Length])).ToList();
        readers.ForEach(reader => together.Add(reader.Picks, reader.Vectors.First, reader.Vectors.Second, reader.Dots));
        together.Fill();
        foreach (var (picks, (first, second), dots) in readers.TakeLast(4))
        {
            foreach (var (place, pick) in picks.Index())
            {
                Assert.Equal(Alone(batch.Rows[pick], first, second), dots.AsSpan(2 * place, 2).ToArray());
                Close.Absolute(batch.Rows[pick].ToArray().Zip(first, (a, b) => a * b).Sum(), dots[2 * place], 1e-12);
                Close.Absolute(batch.Rows[pick].ToArray().Zip(second, (a, b) => a * b).Sum(), dots[(2 * place) + 1], 1e-12);
            }
        }
    });

    [Fact]
    public void Both_vector_paths_give_a_batch_the_same_digits() => Batches.Check(20, batch => Assert.Equal(On<PortableLanes>(batch), On<WideLanes>(batch)));

    [Theory]
    [InlineData(0)]
    [InlineData(70)]
    [InlineData(149)]
    public void One_small_element_keeps_a_vector_from_passing_for_zero_or_for_a_multiple_of_the_other(int day)
    {
        double[] row = new double[150], second = Simulated.Normal(1, 150);
        Array.Clear(second, 0, 48);
        var first = Array.ConvertAll(second, value => 2 * value);
        first[day] += 1e-9;
        row[day] = 1;
        Assert.Equal([first[day], second[day]], Alone(row, first, second));
        Assert.Equal([second[day], first[day]], Alone(row, second, first));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(3)]
    [InlineData(0)]
    public void A_row_that_is_not_there_or_is_picked_twice_is_refused(int pick)
    {
        ReadOnlyMemory<double>[] rows = [new double[70], new double[70], new double[70]];
        int[] picks = [0, 1, pick];
        Assert.Throws<ArgumentException>(() => SparseProduct.Multiply(rows, [.. Enumerable.Repeat(new WeightedSum(picks, new double[3], new double[70]), 9)]));
        Assert.Throws<ArgumentException>(() =>
        {
            var dots = new RowDots(rows, 1, 1e-12);
            dots.Add(picks, new double[70], new double[70], new double[6]);
            dots.Fill();
        });
    }

    // Unrelated vectors, multiples but for one day, multiples that start late, and nothing.
    private static (double[] First, double[] Second) Gradients(int reader, int days)
    {
        var second = Simulated.Normal(reader, days);
        if (reader % 4 >= 2)
            Array.Clear(second, 0, reader % 4 == 2 ? days / 2 : days);
        var first = reader % 4 == 0 ? Simulated.Normal(~reader, days) : Array.ConvertAll(second, value => -0.7 * value);
        if (reader % 4 == 1)
            first[days / 3] += 1;
        return (first, second);
    }

    private static double[] On<T>(Batch batch) where T : struct, ILanes<T>
    {
        WeightedSum[] sums = [.. batch.Picks.Select((picks, i) => new WeightedSum(picks, Simulated.Normal(i, picks.Length), new double[batch.Days]))];
        SparseProduct.MultiplyByTile<T>(batch.Rows, sums);
        var products = new RowDots(batch.Rows, batch.Picks.Length, 1e-12);
        var dots = Array.ConvertAll(batch.Picks, picks => new double[2 * picks.Length]);
        foreach (var (reader, picks) in batch.Picks.Index())
        {
            var (first, second) = Gradients(reader, batch.Days);
            products.Add(picks, first, second, dots[reader]);
        }

        products.Fill<T>();
        return [.. sums.SelectMany(sum => sum.Sum), .. dots.SelectMany(own => own)];
    }

    private static double[] Alone(ReadOnlyMemory<double> row, double[] first, double[] second)
    {
        var (dots, found) = (new RowDots([row], 1, 1e-12), new double[2]);
        dots.Add([0], first, second, found);
        dots.Fill();
        return found;
    }

    private sealed record Batch(ReadOnlyMemory<double>[] Rows, int[][] Picks)
    {
        public int Days => Rows[0].Length;

        public static Batch Of(int rows, int days, int size, bool isSparse, int seed)
        {
            var (random, readers, rarity) = (new Random(seed), (int)Math.Pow(12, size), isSparse ? 12 : 1);
            int[] Picks() => [.. Enumerable.Range(0, rows).OrderBy(_ => random.Next()).Take(random.Next((rows / rarity) + 1))];
            return new([.. Enumerable.Range(0, rows).Select(i => Simulated.Normal(seed ^ i, days))], [.. Enumerable.Range(0, readers).Select(_ => Picks())]);
        }
    }
}
