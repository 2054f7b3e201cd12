using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Results;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid check</c>.</summary>
internal sealed class CheckVerb : Verb
{
    private const int MostShown = 40;

    private readonly Argument<string?> subject;
    private readonly Option<bool> all, strict;
    private readonly Option<string?> server;
    private readonly OutputOptions output;
    private readonly HoldingsOptions reading;

    public CheckVerb()
        : base("check", "Shows how each file is read and what is doubtful in it, without computing")
    {
        subject = Argument("BOOK-or-FILE", "A book's folder or one file, or with --server a book's name");
        all = Flag("--all", "Lists every row and every doubt, also in series that nobody holds");
        strict = Flag("--strict", "Exits with code 2 if anything is doubtful");
        output = new(this, reports: false);
        reading = new(this);
        server = Connection.ServerOption(this);
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var target = output.Read(given);
        var settings = reading.Read(given);
        reading.RefuseWith(server, given);
        given.Problems.ThrowIfAny();
        var result = await Check(given, settings, cancellation);

        // The screen lists the doubts itself.
        var isScreen = target is { Format: OutputFormat.Table, Table: null };
        target.Print(isScreen ? result with { Warnings = [] } : result, terminal, screen => Show(result, screen));
        InputException.ThrowIfStrict(given[strict], result.Warnings);
        return ExitCode.Done;
    }

    private async Task<CheckResult> Check(Arguments given, BookOptions settings, CancellationToken cancellation)
    {
        var path = given[subject]!;
        if (given[server] is { } address)
            return await Connection.Remote(address).Get<CheckResult>($"books/{Grains.Messages.Names.Book(path)}/check?all={given[all]}", cancellation);
        return DataCheck.OnDisk(path, settings, given[all]);
    }

    private static void ShowHoldings(CheckResult result, Screen screen)
    {
        foreach (var file in result.Columns.GroupBy(column => column.File))
        {
            var isIgnored = file.ToLookup(column => column.Use == ColumnCheck.Ignored);
            var used = isIgnored[false].Select(column => column.Heading == column.Use ? column.Use : $"{column.Heading} ({column.Use})");
            screen.Fact($"Columns of {file.Key}", string.Join(", ", used));
            if (isIgnored[true].Any())
                screen.Fact("Ignored", string.Join(", ", isIgnored[true].Select(column => column.Heading)));
        }

        if (result.RowCounts.Count == 0)
            return;
        screen.Fact("Rows", string.Join(", ", result.RowCounts.Select(count => $"{count.Value:N0} {Keyword.Of(count.Key)}")));
        screen.Line();
        var notable = result.Rows.Where(row => row is not ({ Use: RowUse.Held, Detail: null } or { Use: >= RowUse.Heading })).ToList();
        var largest = notable.OrderBy(row => row.Use == RowUse.Held).ThenByDescending(row => Math.Abs(row.StatedValue ?? 0))
            .Take(MostShown).OrderBy(row => row.Line);
        if (notable.Count > 0)
            screen.Table(ResultTables.Table(result with { Rows = [.. largest] }, "rows").Without("file").WithoutEmptyColumns());
        if (notable.Count > MostShown)
            screen.Note($"{MostShown} of the {notable.Count:N0} rows that are not simply held are shown. --table rows lists every row.");
    }

    private static void Show(CheckResult result, Screen screen)
    {
        foreach (var file in result.Files.Take(MostShown))
            screen.Fact(file.File, string.Join("; ", file.How));
        screen.Line();
        ShowHoldings(result, screen);
        var series = ResultTables.Of(result with { Series = [.. result.Series.OrderBy(one => one.Held == false).Take(MostShown)] })[0];
        if (result.Series.Count > 0)
            screen.Table(series.Without("file").WithoutEmptyColumns());
        if (Math.Max(result.Series.Count, result.Files.Count) > MostShown)
            screen.Note($"There are {result.Series.Count:N0} series in {result.Files.Count:N0} files. --table series and --table files list them all.");
        screen.Line(result.Warnings.Count == 0 ? "Nothing is doubtful." : "Doubtful:");
        foreach (var warning in result.Warnings)
            screen.Line($"  {warning}");
    }
}
