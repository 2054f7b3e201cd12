namespace RiskGrid.Cli.Verbs;

/// <summary>The options that say what a hedge may use, for <c>hedge</c> and <c>replay</c>.</summary>
internal sealed class HedgeOptions(Verb verb)
{
    private readonly Option<string?> limit = verb.Value("--limit", "AMOUNT", "What to bring the risk down to [default: the portfolio's limit]");
    private readonly Option<string[]> with = verb.Values(
        "--with", "ID,ID", "Factors or instruments to hedge with [default: the portfolio's indices, currencies, vertices and prices with no index]");
    private readonly Option<string[]> cost = verb.Values("--cost", "[ID=]BP", "Basis points of notional, for one candidate or for all the rest. Repeats");
    private readonly Option<string[]> bound = verb.Values(
        "--bound", "ID=MIN:MAX", "The range of a candidate's amount, as in GSPC=-2e6:0, or one number for either sign. Repeats");
    private readonly Option<string[]> lot = verb.Values(
        "--lot", "ID=STEP", "The step in which a candidate trades [default: 1 for futures and options, else any amount]. Repeats");

    public T Fill<T>(T terms, Arguments given) where T : HedgeTerms
    {
        var general = given[cost].Where(text => !text.Contains('=')).ToList();
        if (general.Count > 1)
            given.Problems.Add(new Place(cost.Name), "there are two costs without a name. Keep one.");
        return terms with
        {
            Limit = given.Number(limit),
            With = given.Names(with),
            Cost = general.Count == 0 ? null : given.Problems.Try(() => BasisPoints(general[0], new Place(cost.Name))),
            Costs = given.Pairs(cost, "GSPC=0.5", (_, text, place) => BasisPoints(text, place), texts: given[cost].Except(general)),
            Bounds = given.Pairs(bound, "GSPC=-2e6:0", (_, text, place) => Range(text, place)),
            Lots = given.Pairs(lot, "MSFT=100", (_, text, place) => Arguments.Number(text, place)),
        };
    }

    private static double BasisPoints(string text, Place place) =>
        Arguments.Number(text.EndsWith("bp", StringComparison.OrdinalIgnoreCase) ? text[..^2] : text, place);

    private static Bound Range(string text, Place place)
    {
        double? End(string part) => part.Length == 0 ? null : Arguments.Number(part, place);
        if (text.Split(':', 2) is [var min, var max])
            return new(End(min), End(max));
        var size = Math.Abs(Arguments.Number(text, place));
        return new(-size, size);
    }
}
