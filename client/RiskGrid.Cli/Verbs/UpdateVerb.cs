using RiskGrid.Analytics.Market;
using RiskGrid.Formats.Files;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid update</c>.</summary>
internal sealed class UpdateVerb : ServerVerb
{
    private readonly Option<string[]> market;
    private readonly Dictionary<string, Option<string[]>> tables;
    private readonly Dictionary<string, Option<string?>> reading;
    private readonly Option<string?> ifVersion;
    private readonly Option<bool> strict, dryRun;

    public UpdateVerb()
        : base("update", "Adds or replaces what some files hold, as one new version")
    {
        market = Values("--market", "PATH", "A download, or a folder of them. Repeats");
        tables = new()
        {
            ["instruments"] = Values("--instruments", "FILE", "New instruments, or new terms and prices"),
            ["portfolios"] = Values("--portfolios", "FILE", "New portfolios, or new parents and limits"),
            ["positions"] = Values("--positions", "FILE", "All that the portfolios in it hold now"),
            ["trades"] = Values("--trades", "FILE", "id,date,portfolio,instrument,quantity. An id is booked once"),
        };
        strict = Flag("--strict", "Refuses the update if anything in it is doubtful");
        dryRun = Flag("--dry-run", "Only shows what it would do");
        ifVersion = Value("--if-version", "N", "Only if this is still the latest version");
        var forms = new ReadingOptions(this);
        reading = new()
        {
            ["dateOrder"] = forms.DateOrder,
            ["decimal"] = forms.Decimal,
            ["encoding"] = forms.Encoding,
            ["proxy"] = Value("--proxy", "SERIES", "Stands in for the prices of new holdings that have none"),
            ["spread"] = Value("--spread", "SERIES", "The credit spread of new bonds among the positions"),
            ["volatility"] = Value("--volatility", "SERIES", "Moves the volatility of new options among the positions"),
        };
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        List<(string Path, byte[] Content)> files = [];
        foreach (var path in given[market])
            given.Problems.Try(() => files.AddRange(MarketFiles(path)));
        foreach (var (role, path) in tables.SelectMany(table => given[table.Value], (table, path) => (table.Key, path)))
            given.Problems.Try(() => files.Add(($"{role}/{Path.GetFileName(path)}", SourceFile.OnDisk(path).Read())));
        var options = new ChangeOptions { IfVersion = given.Whole(ifVersion), Strict = given[strict] };
        if (files.Count + given.Problems.Count == 0)
            given.Problems.Add(null, "There is nothing to update. Give --market, --instruments, --portfolios, --positions or --trades.");
        given.Problems.ThrowIfAny();

        var query = HttpGridClient.Query(reading.Select(option => (option.Key, given[option.Value])));
        var version = await served.Client.Update(served.Name, files, query, options with { DryRun = true }, served.Cancellation);
        served.Terminal.Warn(version.Warnings ?? []);
        if (!given[dryRun])
            served.Print(await served.Client.Update(served.Name, files, query, options, served.Cancellation));
        else if (served.Format == OutputFormat.Table)
            served.Screen.Line($"Nothing was changed. Version {version.Version} would be: {version.Change}.");
        else
            served.Print(version);
    }

    // A file or folder keeps the name of the folder that says its kind.
    private static List<(string, byte[])> MarketFiles(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        var folder = Directory.Exists(full) ? full : Path.GetDirectoryName(full)!;
        var kind = Enum.GetValues<SeriesKind>().Select(one => one.Folder()).FirstOrDefault(Path.GetFileName(folder).Equals);
        var files = Directory.Exists(full) ? FileTree.Open(full).List(".", deep: true)! : [SourceFile.OnDisk(path, Path.GetFileName(full))];
        return [.. files.Where(file => !file.IsIncidental).Select(file => ($"market/{(kind is null ? "" : kind + "/")}{file.Path}", file.Read()))];
    }
}
