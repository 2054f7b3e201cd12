using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Tests;

public sealed class StandInTests
{
    private static readonly FactorHistory Index = FactorHistory.FromLevels(new("INDEX"), [64, 128, 64, 96, 96], Moves.Relative);
    private static readonly FactorHistory Listed = FactorHistory.FromLevels(new("NEW"), [double.NaN, double.NaN, 8, 10, 5], Moves.Relative);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_days_up_to_a_first_price_have_beta_times_the_index_wherever_a_reader_starts(int start)
    {
        double[] expected = [0, 1.5, -0.75, 0.25, -0.5];
        Assert.Equal(expected[start..], Listed.WithStandIn(Index, 1.5).ChangesFrom(start)[start..]);
    }

    [Fact]
    public void Each_beta_fills_a_copy_of_its_own()
    {
        Assert.Equal([2, 3], new[] { 2.0, 3 }.Select(beta => Listed.WithStandIn(Index, beta).ChangesFrom(1)[1]));
        Assert.Equal(0, Listed.ChangesFrom(1)[1]);
    }
}
