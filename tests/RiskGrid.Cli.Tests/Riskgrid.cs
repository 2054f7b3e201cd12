using System.Text.Json.Nodes;
using RiskGrid.Formats.Demo;

namespace RiskGrid.Cli.Tests;

/// <summary>What a command printed and ended with.</summary>
internal sealed record Outcome(int Code, string Output, string Errors)
{
    public JsonNode Json => Code == 0 ? JsonNode.Parse(Output) : throw new InvalidOperationException(Errors);
}

/// <summary>Runs the command line in this process.</summary>
internal static class Riskgrid
{
    private static readonly Lazy<TempFolder> Folder = new(() =>
    {
        var folder = new TempFolder();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Dispose();
        DemoBook.Write(folder.Path);
        return folder;
    });

    /// <summary>A demo firm that tests only read.</summary>
    public static string Demo => Folder.Value.Path;

    public static async Task<Dictionary<string, JsonNode>> Prices(string arguments) =>
        (await Run($"price {arguments} --format json")).Json["instruments"].AsArray().ToDictionary(price => (string)price["id"]);

    /// <param name="line">As a shell would split it. DEMO stands for the demo's folder.</param>
    public static async Task<Outcome> Run(string line, CancellationToken cancellation = default)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        string[] arguments = [.. System.CommandLine.Parsing.CommandLineParser.SplitCommandLine(line).Select(word => word == "DEMO" ? Demo : word.Trim('\''))];
        return new(await CommandLine.Run(arguments, new Terminal(output, errors), cancellation), output.ToString(), errors.ToString());
    }
}
