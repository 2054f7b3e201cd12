using System.Text.RegularExpressions;
using RiskGrid.Formats.Demo;

namespace RiskGrid.Cli.Tests;

/// <summary>Runs the commands that the manual shows. They name files by relative paths, so nothing else runs meanwhile.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection<ManualTests>]
public class ManualTests
{
    public static TheoryData<string> Pages =>
    [
        .. Directory.GetFiles(Path.Combine(Shared.Repository, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Shared.Repository, path).Replace('\\', '/')),
        "README.md",
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_pages_links_lead_to_files_and_headings(string page)
    {
        var path = Path.Combine(Shared.Repository, page);
        foreach (var link in Regex.Matches(Prose(path), @"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)").Select(match => match.Groups))
        {
            var target = link[1].Length == 0 ? path : Path.Combine(Path.GetDirectoryName(path), link[1].Value);
            Assert.True(Path.Exists(target), $"There is no {link[1].Value}.");
            if (link[2].Success)
                Assert.Contains(link[2].Value, Anchors(target));
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task A_pages_commands_work(string page)
    {
        var text = await File.ReadAllTextAsync(Path.Combine(Shared.Repository, page));
        using var folder = new TempFolder();
        var before = Environment.CurrentDirectory;
        DemoBook.Write(folder["demo"]);
        Environment.CurrentDirectory = folder.Path;
        try
        {
            var blocks = Regex.Matches(text, @"^```(\w+)(?: file=(\S+))?\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline);
            foreach (var block in blocks.Select(match => match.Groups))
            {
                if (block[2].Success)
                    folder.Write(block[2].Value, block[3].Value);
                var script = block[1].Value == "sh" ? block[3].Value : "";
                foreach (var line in Regex.Matches(script, "^riskgrid ([^#>\n]*)", RegexOptions.Multiline).Select(match => match.Groups[1].Value))
                {
                    var outcome = await Riskgrid.Run(line);
                    Assert.True(outcome.Code == 0 || (outcome.Code == 3 && line.Contains("--fail-on-limit")), $"riskgrid {line}: {outcome.Errors}");
                }
            }
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    private static string Prose(string path) => Regex.Replace(File.ReadAllText(path), "^```.*?^```", "", RegexOptions.Multiline | RegexOptions.Singleline);

    // As GitHub makes them from headings: in lower case, without punctuation, and with dashes for spaces.
    private static IEnumerable<string> Anchors(string path) => Regex.Matches(Prose(path), "^#+ (.+)", RegexOptions.Multiline)
        .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
