namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid remove</c>.</summary>
internal sealed class RemoveVerb : ServerVerb
{
    private readonly Option<string?> date;
    private readonly Option<string[]> series;

    public RemoveVerb()
        : base("remove", "Takes a date's values out of a book's market, as a new version")
    {
        date = Value("--date", "DATE", "The date");
        date.Required = true;
        series = Values("--series", "NAME", "Only this one, as in MSFT, EURUSD or RATE:EUR:5Y [default: all]. Repeats");
    }

    protected override Task Execute(Arguments given, ServedBook served)
    {
        var day = given.Date(date);
        given.Problems.ThrowIfAny();
        return served.Change(new() { Removals = [new(day!.Value) { Series = given[series] }] });
    }
}
