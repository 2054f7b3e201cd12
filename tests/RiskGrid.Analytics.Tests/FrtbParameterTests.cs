using RiskGrid.Analytics.Capital;

namespace RiskGrid.Analytics.Tests;

public class FrtbParameterTests
{
    [Theory]
    [InlineData("""{"equity": {"buckets": {"1": null}}}""", "is null")]
    [InlineData("""{"equity": {"acrossByBucket": [null]}}""", "is null")]
    [InlineData("""{"fx": {"vegaHorizon": -40}}""", "is negative")]
    public void Parameters_that_give_no_charge_are_refused(string json, string fault) =>
        Assert.Contains(fault, Assert.Throws<InputException>(() => FrtbParameters.With(json)).Message);

    [Fact]
    public void A_change_in_other_capitals_keeps_the_rest_of_its_table()
    {
        var weights = FrtbParameters.With("""{"DefaultWeights": {"AAA": 0.01}}""").DefaultWeights;
        Assert.Equal(0.01, weights["AAA"]);
        Assert.Equal(0.15, weights["unrated"]);
    }
}
