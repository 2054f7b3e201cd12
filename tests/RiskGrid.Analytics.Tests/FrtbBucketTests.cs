using RiskGrid.Analytics.Capital;

namespace RiskGrid.Analytics.Tests;

public class FrtbBucketTests
{
    private static readonly Currency Dollar = Currency.Parse("USD");
    private static readonly FrtbRules Rules = new(FrtbParameters.With(null), Dollar);

    [Theory]
    [InlineData("Financials including government-backed financials", "3")]
    [InlineData("Government-backed non-financials", "2")]
    [InlineData("Multilateral development banks", "1")]
    [InlineData("Professional and technical activities", "7")]
    [InlineData("Agency", "2")]
    [InlineData("Advertising Agencies", "16")]
    public void A_sector_gives_its_credit_bucket(string sector, string bucket) =>
        Assert.Equal(bucket, Buckets(new Equity { Id = "issuer", Currency = Dollar }, sector).Credit());

    [Theory]
    [InlineData("NATGAS", "6")]
    [InlineData("Gasoil", "2")]
    [InlineData("CL", "2")]
    public void A_commoditys_own_name_comes_before_its_sector(string id, string bucket) =>
        Assert.Equal(bucket, Buckets(new Commodity { Id = id, Currency = Dollar }, "Oil & Gas").Commodity());

    [Fact]
    public void An_issuer_is_the_same_in_any_case()
    {
        Sensitivity Long(string name) => new("desk", name, new(RiskClass.Equity, SensitivityMeasure.Delta, "5", name, "spot"), 100);
        Close.Relative(2 * 100 * 0.3, StandardisedApproach.Of("desk", null, [Long("ACME"), Long("Acme")], Rules).Total, 1e-12);
    }

    private static FrtbBuckets Buckets(Instrument instrument, string sector) =>
        new(instrument with { Tags = new Dictionary<string, string> { ["sector"] = sector, ["rating"] = "A" } }, Rules, _ => { });
}
