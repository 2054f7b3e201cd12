using RiskGrid.Analytics.Models.Catalogue;
using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid models</c>.</summary>
internal sealed class ModelsVerb : Verb
{
    private readonly Option<string?> format, server;

    public ModelsVerb()
        : base("models", "Lists the model families with their options and defaults")
    {
        format = Choice<OutputFormat>("--format", "How the list is printed [default: table]");
        server = Connection.ServerOption(this);
    }

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = given.Choice<OutputFormat>(format);
        given.Problems.ThrowIfAny();
        var list = given[server] is { } address ? await Connection.Remote(address).Get<ModelList>("models", cancellation) : ModelList.Current;
        if (chosen == OutputFormat.Json)
            OutputOptions.WriteJson(list, terminal);
        else if (chosen == OutputFormat.Csv)
            CsvOutput.Write(Table(list), terminal.Output);
        else
            Show(list, new Screen(terminal));
        return ExitCode.Done;
    }

    private static ResultTable Table(ModelList list) => ResultTable.Of(
        "models", list.Families.SelectMany(family => family.Options.DefaultIfEmpty(), (family, option) => (family.Name, Option: option)),
        new("family", "", Shown.Text, row => row.Name),
        new("option", "", Shown.Text, row => row.Option?.Name),
        new("default", "", Shown.Text, row => row.Option?.Default),
        new("description", "", Shown.Text, row => row.Option?.Description));

    // An option that several families share is explained under the first.
    private static void Show(ModelList list, Screen screen)
    {
        screen.Title("A model is written family:option=value,… as in --model hs:vol=ewma,window=260", null);
        HashSet<(string, string)> explained = [];
        foreach (var family in list.Families)
        {
            screen.Fact(family.Name, family.Description);
            var known = family.Options.Where(option => explained.Contains((option.Name, option.Description))).ToList();
            if (known.Count > 0)
                screen.Line($"    {string.Join(", ", known.Select(option => $"{option.Name}={option.Default}"))}");
            foreach (var option in family.Options.Where(option => explained.Add((option.Name, option.Description))))
                screen.Line($"    {$"{option.Name}={option.Default}",-18} {option.Description}");
        }

        screen.Line();
        screen.Note("With a GARCH-family filter the window is 1000, except in qr. qr takes several regressors, as in lambda=0.96+0.9 or vol=ewma+gjr.");
    }
}
