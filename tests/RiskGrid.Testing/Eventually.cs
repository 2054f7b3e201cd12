using System.Diagnostics;
using System.Text.Json;
using RiskGrid.Analytics.Books;
using Xunit;

namespace RiskGrid.Testing;

/// <summary>Waits for what happens in the background.</summary>
internal static class Eventually
{
    /// <summary>The patience only ends a test that would otherwise hang.</summary>
    public static async Task Holds(Func<Task<bool>> condition, string what, int patienceSeconds = 90)
    {
        for (var watch = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
            Assert.True(watch.Elapsed.TotalSeconds < patienceSeconds, $"It never happened that {what}.");
    }
}

/// <summary>A result with every digit, for comparing two.</summary>
internal static class Digits
{
    public static string Of(RiskResult result) => JsonSerializer.Serialize(result with { Version = null, Book = null }, RiskJson.Indented);
}
