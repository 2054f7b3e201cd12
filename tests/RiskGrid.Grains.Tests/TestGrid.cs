using System.Collections.Concurrent;
using RiskGrid.Client;
using RiskGrid.Embedded;

namespace RiskGrid.Grains.Tests;

/// <summary>One embedded silo for all tests. Each test that changes a book loads its own.</summary>
internal static class TestGrid
{
    private static readonly Lazy<EmbeddedGrid> Grid = new(() => Task.Run(() => EmbeddedGrid.StartAsync()).Result);
    private static readonly ConcurrentDictionary<string, Lazy<Task<string>>> Loaded = [];

    public static RiskGridClient Client => Grid.Value.Client;

    public static IServiceProvider Services => Grid.Value.Services;

    public static Task<string> Demo => Loaded.GetOrAdd("demo", _ => new(() => Load(Simulated.Firm))).Value;

    public static Task<string> SharedBook(string name)
    {
        Shared.Path(name);
        return Loaded.GetOrAdd(name, _ => new(() => Load(Shared.Book(name)))).Value;
    }

    public static async Task<string> Load(Book book) => (await Client.LoadAsync(Guid.NewGuid().ToString("N"), book)).Book;

    public static async Task<PortfolioRisk> Top(string book, RunRequest request = null) => (await Client.RunAsync(book, request)).Portfolios[0];

    public static Dictionary<string, double> Amounts(HedgeResult hedge, TradeKind kind) =>
        hedge.Trades.Where(trade => trade.Kind == kind).ToDictionary(trade => trade.Id, trade => trade.Amount);
}
