using RiskGrid.Formats.Updates;

namespace RiskGrid.Formats.Tests;

public class BookedTradeTests
{
    [Theory]
    [InlineData("Fund,MSFT,,buy", "column \"quantity\": the trade has no quantity")]
    [InlineData("Fund,,5,buy", "column \"instrument\": the trade has no instrument")]
    [InlineData("Fund,MSFT,5,hold", "column \"side\": \"hold\" is not a side")]
    public void A_faulty_trade_is_refused_at_its_cell(string row, string expected)
    {
        var file = Reading.File("trades.csv", $"portfolio,instrument,quantity,side\nFund,MSFT,1,buy\nFund,MSFT,1,sell\n{row}");
        Assert.Contains(expected, Assert.Throws<InputException>(() => BookUpdate.Read([file], new(), Reading.Book().Book)).Message);
    }
}
