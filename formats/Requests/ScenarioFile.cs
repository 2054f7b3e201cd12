using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Requests;

/// <summary>Reads a user's stress scenarios: rows of <c>scenario,factor,shock[,others]</c>, or of <c>scenario,from,to</c>.</summary>
internal static class ScenarioFile
{
    private static readonly Heading Scenario = new("scenario", "name");
    private static readonly Heading Factor = new("factor", "id", "series", "ticker");
    private static readonly Heading Shock = new("shock", "move", "change");
    private static readonly Heading From = new("from", "start");

    public static List<StressScenario> Read(SourceFile file, ReadSettings settings)
    {
        var table = RecordTable.Read(file, settings, [[Shock, From]], "scenario,factor,shock");
        var problems = new ProblemList();
        var name = table.Column(Scenario);
        var factor = table.Column(Factor);
        var shock = table.Column(Shock);
        var others = table.Column(new("others"));
        var from = DateColumn.Read(table, table.Column(From), problems, isHistory: false);
        var to = DateColumn.Read(table, table.Column(new("to", "end")), problems, isHistory: false);
        var numbers = new NumberColumns(table, shock).Read(shock, problems, IsInBasisPoints);
        problems.ThrowIfAny();

        var scenarios = new OrderedDictionary<string, StressScenario>(StringComparer.OrdinalIgnoreCase);
        for (var row = 0; row < table.Count; row++)
        {
            var title = table.Text(row, name) ?? (name >= 0 && scenarios.Count > 0 ? scenarios.GetAt(scenarios.Count - 1).Key : file.Stem);
            var scenario = scenarios.GetValueOrDefault(title) ?? new(title) { Source = table.Place(row) };
            var shocks = new Dictionary<string, double>(scenario.Shocks ?? new Dictionary<string, double>(), StringComparer.OrdinalIgnoreCase);
            var id = table.Text(row, factor);
            var text = table.Text(row, shock);
            double? number = double.IsNaN(numbers[row]) ? null : numbers[row];
            if ((id is null) != (text is null))
                problems.Add(table.Place(row, id is null ? factor : shock), "a shock needs a factor and a size, as in GSPC,-20%.");
            else if (id is not null && !shocks.TryAdd(id, problems.Try(() => Size(id, text!, table.Place(row, shock), number))))
                problems.Add(table.Place(row, factor), $"\"{title}\" shocks {id} twice. Keep one.");
            scenarios[title] = scenario with
            {
                Shocks = shocks.Count > 0 ? shocks : null,
                InPercent = id is not null && text is not null && IsRelative(text) ? [.. scenario.InPercent, id] : scenario.InPercent,
                From = from[row] ?? scenario.From,
                To = to[row] ?? scenario.To,
                Others = table.Text(row, others) is { } word
                    ? problems.Try(() => Keyword.Parse<OtherFactors>(word, table.Place(row, others)))
                    : scenario.Others,
            };
        }

        if (scenarios.Count == 0)
            problems.Add(table.HeaderPlace(), "it has no scenario. Add a row such as Crash,GSPC,-20%.");
        problems.ThrowIfAny();
        return [.. scenarios.Values];
    }

    /// <summary>Whether a shock is written in percent or basis points.</summary>
    public static bool IsRelative(string text) => text.Contains('%') || text.Contains("bp", StringComparison.OrdinalIgnoreCase);

    /// <summary>A shock in its factor's unit: <c>-20%</c> is a return of −0.2, and for a rate or a spread <c>1%</c> and <c>100bp</c> are 100.</summary>
    /// <param name="number">The number in the text, if it has been read already.</param>
    public static double Size(string factor, string text, Place place, double? number = null)
    {
        var digits = IsInBasisPoints(text) ? text.TrimEnd('s', 'S')[..^2].Trim() : text;
        var value = number ?? NumberText.Parse(digits, DecimalMark.Point) ?? NumberText.Parse(digits, DecimalMark.Comma)
            ?? throw new InputException(place, $"\"{text}\" is not a shock. Write it like -20% or 100bp.");
        var isRate = new FactorId(factor).IsYield;
        if (IsInBasisPoints(text))
            return isRate ? value : value / 1e4;
        if (text.Contains('%'))
            return isRate ? value * 100 : value / 100;
        return value;
    }

    private static bool IsInBasisPoints(string text) => text.TrimEnd('s', 'S').EndsWith("bp", StringComparison.OrdinalIgnoreCase);
}
