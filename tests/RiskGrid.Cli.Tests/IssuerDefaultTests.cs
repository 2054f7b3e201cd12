namespace RiskGrid.Cli.Tests;

public class IssuerDefaultTests
{
    [Fact]
    public async Task A_named_company_is_listed_without_any_spread_and_with_its_untagged_bonds()
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,coupon,maturity,frequency,issuer
            38141GXA7,bond,USD,5,2031-06-15,2,Goldman
            38141GYB4,bond,USD,4,2029-06-15,2,
            NOTE,bond,USD,4,2029-06-15,2,US Treasury
            BUND,bond,USD,4,2029-06-15,2,Federal Republic of Germany
            """);
        folder.Write("positions.csv", "instrument,quantity\n38141GXA7,1000\n38141GYB4,2000\nNOTE,9000\nBUND,9000");
        var stress = await Riskgrid.Run($"stress {folder.Path} --market {Riskgrid.Demo}/market --shock RATE:USD=1bp --format json");
        var issuer = Assert.Single(stress.Json["defaults"].AsArray());
        Assert.Equal(("Goldman", 2), ((string)issuer["issuer"], (int)issuer["positions"]));
    }

    [Fact]
    public async Task A_bank_that_wrote_a_contract_on_an_index_is_not_the_issuer_of_that_index()
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,index,coupon,maturity,frequency,price,spread,underlying,multiplier,issuer
            BOND,bond,EUR,,5,2031-06-15,1,98,HY,,,Bank
            BIRCH,equity,EUR,ALDER,,,,,,,,
            WRITTEN,future,EUR,,,,,,,ALDER,10,Bank
            LISTED,future,EUR,,,,,,,ALDER,10,
            """);
        folder.Write("positions.csv", "instrument,quantity\nBOND,1000000\nBIRCH,1\nLISTED,50");
        var stress = await Riskgrid.Run($"stress {folder.Path} --market {Riskgrid.Demo}/market --shock BIRCH=-1% --format json");
        Assert.Equal(1, (int)stress.Json["defaults"][0]["positions"]);
    }

    [Fact]
    public async Task Futures_and_options_lose_in_a_default_what_they_lose_when_the_stock_falls_to_nothing()
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,coupon,maturity,frequency,price,spread,underlying,multiplier,right,strike,volatility,exercise,issuer
            BIRCH,equity,EUR,,,,,,,,,,,,Birch
            BOND,bond,EUR,5,2031-06-15,1,98,HY,,,,,,,Birch
            FUTURE,future,EUR,,,,,,BIRCH,10,,,,,
            PUT,option,EUR,,2025-12-19,,,,BIRCH,100,put,30,25,european,
            EARLY,option,EUR,,2025-12-19,,,,BIRCH,100,put,40,25,american,
            CALL,option,EUR,,2025-12-19,,,,BIRCH,100,call,20,25,european,
            OTHER,future,EUR,,,,,,ALDER,10,,,,,
            """);
        folder.Write("positions.csv", "instrument,quantity\nBIRCH,1000\nBOND,1000000\nFUTURE,50\nPUT,-200\nEARLY,-30\nCALL,70\nOTHER,9");
        var stress = (await Riskgrid.Run($"stress {folder.Path} --market {Riskgrid.Demo}/market --shock BIRCH=-100% --recovery 0% --format json")).Json;
        var prices = (await Riskgrid.Run($"price {folder.Path} --market {Riskgrid.Demo}/market --format json")).Json["instruments"].AsArray();

        var bond = 10_000 * (double)prices.Single(price => (string)price["id"] == "BOND")["dirtyPrice"];
        var issuer = Assert.Single(stress["defaults"].AsArray());
        Assert.Equal(6, (int)issuer["positions"]);
        Close.Relative(bond - (double)stress["scenarios"][0]["portfolios"][0]["pnl"], (double)issuer["loss"], 1e-6);
    }

    [Fact]
    public async Task A_future_on_a_bond_loses_what_the_bond_would_and_one_tag_serves_all_contracts_on_a_stock()
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", """
            id,type,currency,coupon,maturity,frequency,price,spread,underlying,multiplier,issuer
            BOND,bond,EUR,5,2031-06-15,1,98,HY,,,Birch
            ON-BOND,future,EUR,,,,,,BOND,100000,
            TAGGED,future,EUR,,,,,,BIRCH,10,Birch
            PLAIN,future,EUR,,,,,,BIRCH,10,
            """);
        async Task<double> Loss(string positions)
        {
            folder.Write("positions.csv", $"instrument,quantity\n{positions}");
            var stress = await Riskgrid.Run($"stress {folder.Path} --market {Riskgrid.Demo}/market --shock BIRCH=-1% --format json");
            return (double)stress.Json["defaults"][0]["loss"];
        }

        Close.Relative(await Loss("BOND,1000000\nTAGGED,50"), await Loss("ON-BOND,10\nPLAIN,50"), 1e-12);
    }
}
