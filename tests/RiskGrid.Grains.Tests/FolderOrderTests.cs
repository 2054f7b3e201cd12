using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RiskGrid.Grains.Tests;

/// <summary>The order of the folders that docs/architecture.md gives. Public types share one namespace, so imports alone would not show it.</summary>
public class FolderOrderTests
{
    [Theory]
    [InlineData("analytics", "Problems Numerics Volatility Market Repricing Instruments Books Changes Models Analysis Hedging Backtesting Stress Capital .")]
    [InlineData("grains/RiskGrid.Grains", "Services Storage Caches Hosting Portfolios Books Calculations Runs Official Upkeep .")]
    public void A_folder_uses_only_those_before_it_and_names_the_namespace_of_its_internal_types(string project, string folders)
    {
        var order = folders.Split(' ');
        var root = Path.Combine(Shared.Repository, project);
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: Path.GetRelativePath(root, path)))
            .ToList();
        var compilation = CSharpCompilation.Create(null, files);
        static string[] Folders(SyntaxTree file) => file.FilePath.Split(Path.DirectorySeparatorChar)[..^1];
        int Rank(SyntaxTree file) => Array.IndexOf(order, Folders(file).FirstOrDefault("."));

        List<string> faults = [.. files.Where(file => Rank(file) < 0).Select(file => $"{file.FilePath} is in no listed folder")];
        var usesOfOthers = 0;
        foreach (var file in files)
        {
            var meanings = compilation.GetSemanticModel(file);

            // A base type may list the types derived from it in attributes, for JSON.
            var nodes = file.GetRoot().DescendantNodes(node => node is not AttributeListSyntax).ToList();
            foreach (var name in nodes.OfType<SimpleNameSyntax>())
            {
                if (meanings.GetSymbolInfo(name).Symbol is not INamedTypeSymbol { Locations: [{ SourceTree: { } home }, ..] })
                    continue;
                usesOfOthers += Rank(home) < Rank(file) ? 1 : 0;
                if (Rank(home) > Rank(file))
                    faults.Add($"{file.FilePath} uses {name} in {home.FilePath}");
            }

            var ending = string.Concat(Folders(file).Select(folder => $".{folder}"));
            faults.AddRange(nodes.OfType<BaseTypeDeclarationSyntax>().Select(type => meanings.GetDeclaredSymbol(type))
                .Where(type => type is { DeclaredAccessibility: Accessibility.Internal, ContainingType: null })
                .Where(type => !$"{type.ContainingNamespace}".EndsWith(ending, StringComparison.Ordinal))
                .Select(type => $"{type} is in {file.FilePath}"));
        }

        Assert.True(usesOfOthers > files.Count);
        Assert.Empty(faults);
    }
}
