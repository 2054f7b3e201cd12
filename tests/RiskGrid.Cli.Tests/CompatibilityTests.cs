using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using RiskGrid.Silo.Hosting;
using static RiskGrid.Cli.Tests.Riskgrid;

namespace RiskGrid.Cli.Tests;

/// <summary>What programs and scripts depend on.</summary>
public class CompatibilityTests
{
    [Fact]
    public async Task The_help_is_as_recorded()
    {
        var help = (await Run("--help")).Output;
        foreach (var verb in Regex.Matches(help, "^  ([a-z]+)", RegexOptions.Multiline).Select(match => match.Groups[1].Value))
            help += (await Run($"{verb} --help")).Output;
        Snapshot.Verify("help.txt", help.Replace(Assembly.GetEntryAssembly().GetName().Name, "riskgrid").TrimEnd() + "\n");
    }

    [Fact]
    public async Task The_fields_of_every_commands_JSON_are_as_recorded()
    {
        static IEnumerable<string> Fields(JsonNode node, string path) => node switch
        {
            JsonObject fields => fields.SelectMany(field => Fields(field.Value, $"{path}.{field.Key}").Prepend($"{path}.{field.Key}")),
            JsonArray items => items.SelectMany(item => Fields(item, $"{path}[]")),
            _ => [],
        };

        SortedSet<string> all = new(StringComparer.Ordinal);
        foreach (var line in CommandTests.Calculations.Concat(["check DEMO", "models"]))
            all.UnionWith(Fields((await Run($"{line} --format json")).Json, line.Split(' ')[0]));
        Snapshot.Verify("json-fields.txt", string.Concat(all.Select(field => field + "\n")));
    }

    [Fact]
    public async Task The_OpenAPI_document_is_as_recorded()
    {
        using var data = new TempFolder();
        await using var server = await GridServer.Start(
            new() { Settings = new Dictionary<string, string> { ["RiskGrid:Data"] = data.Path, ["urls"] = "http://127.0.0.1:0" } });
        using var http = new HttpClient();
        var document = JsonNode.Parse(await http.GetStringAsync($"{server.Urls.First()}/openapi/v1.json")).AsObject();
        await server.StopAsync();
        document.Remove("servers");
        Assert.DoesNotMatch(@"(double|string|DateOnly)\?? [A-Z]\w+\.[A-Z]", document.ToJsonString());
        Snapshot.Verify("openapi.json", document.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n");
    }

    [Theory]
    [InlineData("analytics", "")]
    [InlineData("formats", "Analytics")]
    [InlineData("grains/RiskGrid.Grains.Abstractions", "Analytics")]
    [InlineData("grains/RiskGrid.Grains", "Analytics Grains.Abstractions")]
    [InlineData("client/RiskGrid.Client", "Analytics Grains.Abstractions")]
    [InlineData("silo", "Analytics Formats Grains.Abstractions Grains Client")]
    [InlineData("client/RiskGrid.Embedded", "Analytics Formats Grains Client")]
    [InlineData("client/RiskGrid.Cli", "Analytics Formats Client Embedded Silo")]
    public void Dependencies_point_one_way(string folder, string allowed)
    {
        var project = XDocument.Load(Directory.GetFiles(Path.Combine(Shared.Repository, folder), "*.csproj").Single());
        IEnumerable<string> Included(string item) => project.Descendants(item).Select(element => (string)element.Attribute("Include"));
        Assert.Empty(Included("ProjectReference").Select(path => Path.GetFileNameWithoutExtension(path)["RiskGrid.".Length..]).Except(allowed.Split(' ')));
        if (folder is "analytics" or "formats")
        {
            Assert.DoesNotContain(
                Included("PackageReference").Concat(Included("FrameworkReference")), name => name.Contains("Orleans") || name.Contains("AspNetCore"));
        }
    }
}
