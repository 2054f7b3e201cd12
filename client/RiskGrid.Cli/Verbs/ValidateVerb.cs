using RiskGrid.Cli.Views;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid validate</c>.</summary>
internal sealed class ValidateVerb : Verb
{
    private readonly Argument<string?> file;
    private readonly Option<string?> confidence, portfolio, model, server;
    private readonly Option<bool> strict;
    private readonly OutputOptions output;
    private readonly ReadingOptions reading;

    public ValidateVerb()
        : base("validate", "Runs every backtest on a VaR series that was made elsewhere")
    {
        file = Argument("FILE", "With the columns date,pnl,var and optionally es. VaR and ES are positive for losses");
        confidence = Value("--confidence", "LEVEL", "The level that the VaR is for: 0.99 or 99% [default: the level in its heading, or 99%]");
        portfolio = Value("--portfolio", "NAME", "Picks one portfolio's rows, if the file has several");
        model = Value("--model", "NAME", "Picks one model's rows, if the file has several");
        output = new(this);
        strict = Flag("--strict", "Turns warnings into errors");
        reading = new(this);
        server = Connection.ServerOption(this);
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var target = output.Read(given);
        var settings = reading.Read(given);
        var level = given.Parse(confidence, Confidence.Parse);
        given.Problems.ThrowIfAny();
        var (request, notes) = ForecastFile.Read(SourceFile.OnDisk(given[file]!), settings, given[portfolio], given[model], level);
        request = request with { Daily = target.Report is not null || target.IsTable("daily") };
        var result = given[server] is { } address ? await Connection.Remote(address).Post<BacktestResult>("validate", request, cancellation) : request.Run();
        result = result with { Warnings = [.. notes, .. result.Warnings] };
        InputException.ThrowIfStrict(given[strict], result.Warnings);
        target.Print(result, terminal, screen => BacktestView.Show(result, screen));
        target.SaveReport(result, null, terminal);
        return ExitCode.Done;
    }
}
