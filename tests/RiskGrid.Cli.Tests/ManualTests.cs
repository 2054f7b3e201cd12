using System.Text.RegularExpressions;
using RiskGrid.Formats.Demo;

namespace RiskGrid.Cli.Tests;

/// <summary>Runs the commands that the manual shows. They name files by relative paths, so nothing else runs meanwhile.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection<ManualTests>]
public class ManualTests
{
    public static TheoryData<string> Pages =>
        [.. Directory.GetFiles(Path.Combine(Shared.Repository, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"), "README.md"];

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task A_pages_commands_work_and_its_links_lead_somewhere(string page)
    {
        var path = Path.Combine(Shared.Repository, page);
        var text = await File.ReadAllTextAsync(path);
        foreach (var link in Regex.Matches(text, @"\]\((?!https?:|#)([^)#]+)").Select(match => match.Groups[1].Value))
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(path), link)), $"There is no {link}.");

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
}
