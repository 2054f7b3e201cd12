using System.Text.Json.Nodes;
using RiskGrid.Formats.Books;
using Xunit;

namespace RiskGrid.Testing;

/// <summary>
/// Real market data and right answers, from the folder <c>shared</c> beside the checkout. They belong to their publishers, so they are not in it.
/// </summary>
internal static class Shared
{
    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    public static string Root { get; } = System.IO.Path.GetFullPath(System.IO.Path.Combine(Repository, "..", "shared"));

    /// <summary>Skips the test where the folder is absent, except in CI, where that is a failure.</summary>
    public static string Path(string within)
    {
        Require(Directory.Exists(Root), "The reference data is not beside this checkout.");
        return System.IO.Path.Combine(Root, within);
    }

    /// <summary>Skips a test that this machine lacks something for. CI must have it all.</summary>
    public static void Require(bool present, string absence)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", absence);
        Assert.SkipUnless(present, absence);
    }

    public static JsonNode Reference(string name) => JsonNode.Parse(File.ReadAllText(Path($"reference/{name}.json")));

    public static Book Book(string name) => BookFolder.Read(Path($"books/{name}")).Book;

    private static string FindRepository(string folder) =>
        File.Exists(System.IO.Path.Combine(folder, "RiskGrid.sln")) ? folder : FindRepository(Directory.GetParent(folder).FullName);
}
