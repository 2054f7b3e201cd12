using RiskGrid.Silo.Api;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid trades</c>.</summary>
internal sealed class TradesVerb() : ServerVerb("trades", "The latest trades since the book was loaded")
{
    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var trades = await served.Client.ListTradesAsync(served.Name, served.MostRows, served.Cancellation);
        served.Print(trades, RecordTables.Of(trades), "No trade has been booked since the last load.");
    }
}
