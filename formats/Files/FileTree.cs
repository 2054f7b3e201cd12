using RiskGrid.Analytics.Market;

namespace RiskGrid.Formats.Files;

/// <summary>The files of a book: a folder on disk, or a zip or an upload in memory. Paths are relative to the book.</summary>
internal abstract class FileTree
{
    /// <summary>Whether a user named its file of holdings, and not its folder.</summary>
    public bool IsNamedByItsHoldings => Named is not null;

    /// <summary>The file that was named, else the positions file, else the only other table beside the book's own.</summary>
    public SourceFile? Holdings => Named ?? Table("positions") ?? ((List(".", deep: false) ?? []).FindAll(MayHoldHoldings) is [var only] ? only : null);

    private SourceFile? Named { get; init; }

    /// <summary>A folder, a zip of one, or a file of holdings, which then takes the place of its folder's positions file.</summary>
    public static FileTree Open(string path)
    {
        if (Directory.Exists(path))
            return new Folder(path);
        if (!File.Exists(path))
            throw new InputException(new Place(path), "there is no such folder or file. Check the path, or write a book to start from with riskgrid demo.");
        if (path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase))
            return InMemory([SourceFile.OnDisk(path)]);
        return new Folder(Path.GetDirectoryName(Path.GetFullPath(path))!) { Named = SourceFile.OnDisk(path, Path.GetFileName(path)) };
    }

    /// <summary>
    /// Some files, or one zip of them. The book is the topmost folder that has a positions file, or else any table. Nothing outside them can be reached.
    /// </summary>
    public static FileTree InMemory(IReadOnlyList<SourceFile> files)
    {
        if (files is [{ Extension: ".zip" } zip])
            files = SourceFile.Unzip(zip.Read(), new Place(zip.Path));
        var topmostFirst = files.OrderBy(file => file.Path.Count('/')).ToList();
        var holdings = topmostFirst.Find(file => file.IsTable("positions")) ?? topmostFirst.Find(file => MayHoldHoldings(file) && !IsInMarket(file));
        return new Memory(files, holdings?.Path[..(holdings.Path.LastIndexOf('/') + 1)] ?? "");
    }

    /// <summary>The files in a folder, in order of path, or null if there is no such folder.</summary>
    public abstract List<SourceFile>? List(string folder, bool deep);

    /// <summary>The book's table of some name, in whichever format it was saved.</summary>
    public SourceFile? Table(string stem) => (List(".", deep: false) ?? []).FindAll(file => file.IsTable(stem)) switch
    {
        [] => null,
        [var only] => only,
        [var first, var second, ..] => throw new InputException(new Place(first.Path), $"the book also has {second.Path}. Keep one of them."),
    };

    private static bool MayHoldHoldings(SourceFile file) =>
        (file.IsData || file.Extension == ".xml") && !file.IsTable("instruments") && !file.IsTable("portfolios");

    private static bool IsInMarket(SourceFile file) => file.Path.Split('/')[..^1].Any(folder =>
        folder == "market" || Enum.GetValues<SeriesKind>().Any(kind => kind.Folder() == folder));

    private static string Shown(string folder, string within) => folder is "." or "" ? within : $"{folder.TrimEnd('/')}/{within}";

    private sealed class Folder(string root) : FileTree
    {
        public override List<SourceFile>? List(string folder, bool deep)
        {
            var full = Path.Combine(root, folder);
            if (!Directory.Exists(full))
                return null;
            var options = new EnumerationOptions { RecurseSubdirectories = deep, MaxRecursionDepth = 4 };
            var paths = Directory.EnumerateFiles(full, "*", options).Where(File.Exists).Order(StringComparer.Ordinal);
            return [.. paths.Select(path => SourceFile.OnDisk(path, Shown(folder, Path.GetRelativePath(full, path))))];
        }
    }

    private sealed class Memory(IReadOnlyList<SourceFile> files, string root) : FileTree
    {
        public override List<SourceFile>? List(string folder, bool deep)
        {
            List<string> parts = [];
            foreach (var part in (root + folder).Split('/', StringSplitOptions.RemoveEmptyEntries).Where(part => part != "."))
            {
                if (part == ".." && parts is [.., not ".."])
                    parts.RemoveAt(parts.Count - 1);
                else
                    parts.Add(part);
            }

            var prefix = string.Concat(parts.Select(part => part + "/"));
            var inside = files.Where(file => file.Path.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)).ToList();
            if (inside.Count == 0)
                return null;
            string Within(SourceFile file) => file.Path[prefix.Length..];
            return [.. inside
                .Where(file => deep || !Within(file).Contains('/'))
                .OrderBy(file => file.Path, StringComparer.Ordinal)
                .Select(file => file with { Path = Shown(folder, Within(file)) })];
        }
    }
}
