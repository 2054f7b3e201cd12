using RiskGrid.Analytics.Capital;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid frtb</c>, on a book or on a file.</summary>
internal sealed class FrtbVerb : BookVerb<FrtbResult>
{
    private const int MostShown = 30;

    private readonly Option<string?> sensitivities, currency, pnl, parameters;
    private readonly Option<bool> internalModels;

    public FrtbVerb()
        : base("frtb", "Capital under FRTB, from a book or from a file of sensitivities", Uses.Model)
    {
        Book.Arity = ArgumentArity.ZeroOrOne;
        sensitivities = Value("--sensitivities", "FILE", "In place of a book: portfolio,class,measure,bucket,name,kind,tenor,amount");
        currency = Value("--currency", "CODE", "The reporting currency of that file");
        pnl = Value("--pnl", "FILE", "In place of a book: date,hypothetical,theoretical, for the P&L attribution test");
        parameters = Value("--parameters", "FILE", "JSON with the weights and correlations that differ from Basel's");
        internalModels = Flag("--internal-models", "Adds each portfolio's stressed ES, backtest and P&L attribution test");
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        if (new[] { given[Book], given[sensitivities], given[pnl] }.Count(source => source is not null) != 1)
            throw new InputException(null, "Give one of a book, --sensitivities FILE and --pnl FILE.");
        if ((given[currency] is null) != (given[sensitivities] is null))
            throw new InputException(new Place("--currency"), "it goes with --sensitivities, and names the currency of its amounts, as in --currency USD.");
        if (given[Book] is not null)
            return await base.Execute(given, terminal, cancellation);

        var target = Outputs.Read(given);
        var settings = Reading.Read(given);
        var reporting = given.Parse(currency, Currency.Parse);
        given.Problems.ThrowIfAny();
        var result = given[pnl] is { } path
            ? AttributionFile.Test(SourceFile.OnDisk(path), settings)
            : SensitivityFile.Capital(SourceFile.OnDisk(given[sensitivities]!), settings, new(FrtbParameters.With(Parameters(given)), reporting!.Value.Major));
        InputException.ThrowIfStrict(IsStrict(given), result.Warnings);
        target.Print(result, terminal, screen => Show(result, screen, (_, _) => ""));
        target.SaveReport(result, null, terminal);
        return ExitCode.Done;
    }

    protected override RiskRequest Request(Arguments given, Output target) => new FrtbRequest
    {
        Parameters = Parameters(given),
        ListsSensitivities = target.IsTable("sensitivities"),
        InternalModels = given[internalModels],
    };

    protected override void Show(FrtbResult result, Screen screen, Suggest suggest)
    {
        var date = result.AsOf == default ? "" : $" as of {result.AsOf:O}";
        var unit = result.BaseCurrency is { } code ? $", in {code}" : "";
        screen.Title($"FRTB{date}{unit}", result.Description);
        void Print(string name, FrtbResult of, params string[] without)
        {
            var table = ResultTables.Table(of, name);
            if (table.Rows.Any())
                screen.Table((table with { Rows = table.Rows.Take(MostShown) }).Without(without));
        }

        Print("portfolios", result with { Portfolios = [.. result.Portfolios.Take(MostShown - 1)] });
        if ((result.Combined ?? result.Portfolios.ElementAtOrDefault(0)) is { } top)
        {
            screen.Heading($"{top.Id}, by class");
            Print("classes", new([top]), "portfolio");
            screen.Note(
                "Low, medium and high are the correlation scenarios. --table gives portfolios, buckets, positions, assumptions or sensitivities in full.");
        }

        Print("desks", result);
        Print("attribution", result);
        screen.Note(FrtbResult.Omissions);
    }

    private string? Parameters(Arguments given) => given[parameters] is { } path ? TextDecoder.Decode(SourceFile.OnDisk(path).Read(), new(path)).Text : null;
}
