namespace RiskGrid.Cli.Tests;

public class UnitSlipTests
{
    private const string Bond = "type,coupon,maturity,frequency";

    [Theory]
    [InlineData($"{Bond},yield", "bond,4,2034-02-15,2,?", "0.0425", "4.25", "under its curve")]
    [InlineData($"{Bond},price", "bond,4,2034-02-15,2,?", "985", "98.5", "under its curve")]
    [InlineData("type,maturity,discount", "bill,2025-11-28,?", "0.04", "4", "under its curve")]
    [InlineData($"{Bond},calls", "bond,8,2031-06-15,2,?", "2023-06-15@100", "2025-06-15@100", "past its last call")]
    [InlineData($"{Bond},side,start,fixing", "swap,4,2030-06-15,1,pay,2020-06-15,?", "0.043", "4.3", "looks like a fraction")]
    [InlineData("type,underlying,multiplier,right,maturity,volatility,strike", "option,AMERICA500,1,put,2025-06-20,20,?", "48", "4800", "Use its unit")]
    [InlineData("type,underlying,multiplier,coupon,maturity,frequency", "future,B,?\nB,USD,bond,,,4,2034-02-15,2", "1000", "100000", "value of a point")]
    public async Task A_term_that_looks_like_a_slip_is_named_and_its_right_form_is_not(string columns, string cells, string slip, string right, string told)
    {
        using var folder = new TempFolder();
        folder.Write("positions.csv", "instrument,quantity\nA,1000");
        async Task<string> Warnings(string term)
        {
            folder.Write("instruments.csv", $"id,currency,{columns}\nA,USD,{cells.Replace("?", term)}");
            var outcome = await Riskgrid.Run($"price {folder.Path} --market {Riskgrid.Demo}/market --format csv");
            Assert.True(outcome.Code == 0, outcome.Errors);
            return outcome.Errors;
        }

        Assert.Contains(told, await Warnings(slip));
        Assert.DoesNotContain(told, await Warnings(right));
    }
}
