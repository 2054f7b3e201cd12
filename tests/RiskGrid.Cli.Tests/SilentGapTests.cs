using RiskGrid.Silo.Hosting;

namespace RiskGrid.Cli.Tests;

/// <summary>Results that leave out something which their reader would take to be in them.</summary>
public class SilentGapTests
{
    private static readonly string Market = $"--market {Riskgrid.Demo}/market";

    [Theory]
    [InlineData("AMERICA500=-20%", "other stocks stand still: BIRCH, ALDER")]
    [InlineData("EUROPE50=-20% --shock ALDER=-5%", "other stocks stand still: BIRCH.")]
    [InlineData("RATE:EUR=0.02", "RATE:EUR moves by 0.02 of a basis point")]
    [InlineData("VIX=50%", "Did you mean \"VOL:VIX\"?")]
    [InlineData("FX:EUR=-10%", "EUR is the base currency")]
    [InlineData("NEWCO=-50%", "moves with EUROPE50")]
    public async Task A_shock_that_misses_its_aim_says_so(string shock, string told) => Assert.Contains(told, await Stress(shock));

    [Theory]
    [InlineData("BIRCH=-20%")]
    [InlineData("RATE:EUR=2%")]
    [InlineData("EUROPE50=-20% --others conditional")]
    public async Task One_that_meets_it_says_nothing(string shock) => Assert.DoesNotMatch("stand still|basis point", await Stress(shock));

    private static async Task<string> Stress(string shock)
    {
        using var folder = new TempFolder();
        folder.Write("instruments.csv", "id,type,currency,proxy,price\nBIRCH,equity,EUR,,\nALDER,equity,EUR,,\nNEWCO,equity,EUR,EUROPE50,100");
        folder.Write("positions.csv", "instrument,quantity\nBIRCH,100\nALDER,100\nNEWCO,100");
        var outcome = await Riskgrid.Run($"stress {folder.Path} {Market} --shock {shock} --format csv");
        return outcome.Errors;
    }
}
