namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid limit</c>.</summary>
internal sealed class LimitVerb : ServerVerb
{
    private readonly Option<string?> portfolio, measure, subject, amount, warning, raise, until;
    private readonly Option<bool> remove;

    public LimitVerb()
        : base("limit", "Sets, raises or removes a limit. What is not given stays as it is")
    {
        portfolio = Value("--portfolio", "NAME", "Whose it is");
        portfolio.Required = true;
        measure = Choice<LimitMeasure>("--measure", "What it is on [default: var]");
        subject = Value("--of", "NAME", "For stress, the scenario. For exposure, the factor type, such as equity");
        amount = Value("--amount", "AMOUNT", "In base currency, as in 1.5m");
        warning = Value("--warning", "SHARE", "The use from which it warns, as in 80%");
        raise = Value("--raise", "AMOUNT", "A higher limit, for a while");
        until = Value("--until", "DATE", "The last as-of date of the raise");
        remove = Flag("--remove", "Removes the limit");
    }

    protected override async Task Execute(Arguments given, ServedBook served)
    {
        var named = new RiskLimit(given[portfolio]!, given.Choice<LimitMeasure>(measure) ?? default) { Subject = given[subject] };
        var summary = await served.Client.DescribeAsync(served.Name, null, served.Cancellation);
        var known = summary.Settings.Limits.FirstOrDefault(limit => limit.Key == named.Key);
        var limit = named with
        {
            Amount = given.Number(amount) ?? known?.Amount,
            Warning = given.Share(warning) ?? known?.Warning,
            Raise = (given.Number(raise), given.Date(until)) is ({ } higher, { } last) ? new(higher, last) : known?.Raise,
        };
        if ((given[raise] is null) != (given[until] is null))
            given.Problems.Add(new Place("--until"), "it goes with --raise, which needs one.");
        var setsSomething = (given[amount] ?? given[warning] ?? given[raise]) is not null;
        if (given[remove] == setsSomething)
            given.Problems.Add(null, "Give --amount, --warning or --raise, or else --remove.");
        given.Problems.ThrowIfAny();
        await served.Change(given[remove] && named.Measure == LimitMeasure.Var
            ? new() { Limits = new Dictionary<string, double?> { [named.Portfolio] = null } }
            : new() { RiskLimits = [given[remove] ? named : limit] });
    }
}
