namespace RiskGrid.Analytics.Tests;

public class FundVerdictTests
{
    [Fact]
    public void A_pass_names_the_holdings_that_it_does_not_cover()
    {
        var fund = new FundTest("Fund", Nav: 100, Var: 10, null, null, 0, null) { LeftOut = ["SWAP"] };
        Assert.StartsWith("Fund passes without SWAP, whose risk is not measured: its VaR is 10.0%", fund.Verdict());
    }
}
