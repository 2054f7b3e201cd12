using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Requests;

/// <summary>Reads a file of FRTB sensitivities. Whatever the standard has no place for is refused, and never put in some bucket.</summary>
internal sealed class SensitivityFile
{
    private const int MostProblems = 100;

    private static readonly Heading Class = new("class", "riskclass");
    private static readonly string[] Words = ["measure", "bucket", "name", "kind", "rating", "instrument"];
    private static readonly string[] Numbers = ["tenor", "underlyingTenor", "amount", "up", "down"];
    private static readonly Dictionary<string, RiskClass> Classes = Enum.GetValues<RiskClass>().ToDictionary(Keyword.Of, StringComparer.OrdinalIgnoreCase);
    private static readonly Dictionary<string, SensitivityMeasure> Measures =
        Enum.GetValues<SensitivityMeasure>().ToDictionary(Keyword.Of, StringComparer.OrdinalIgnoreCase);

    private readonly Table table;
    private readonly FrtbRules rules;
    private readonly ProblemList problems = new();
    private readonly Dictionary<string, int> columns;
    private readonly Dictionary<string, double[]> numbers;

    // A large file repeats a few words a million times, so each is kept once.
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> texts = new HashSet<string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private SensitivityFile(Table table, FrtbRules rules)
    {
        this.table = table;
        this.rules = rules;
        Heading[] headings = [Headings.Portfolio, Class, .. Words.Concat(Numbers).Select(name => new Heading(name))];
        table.RefuseMistyped(problems, headings);
        columns = headings.ToDictionary(heading => heading.Name, table.Column);
        var reader = new NumberColumns(table, [.. Numbers.Select(name => columns[name])]);
        numbers = Numbers.ToDictionary(name => name, name => reader.Read(columns[name], problems));
    }

    public static FrtbResult Capital(SourceFile file, ReadSettings settings, FrtbRules rules)
    {
        var table = RecordTable.Read(file, settings, [[Class]], "portfolio,class,measure,bucket,name,kind,tenor,amount");
        var reader = new SensitivityFile(table, rules);
        reader.problems.ThrowIfAny();
        List<Sensitivity> rows = new(table.Count);
        for (var row = 0; row < table.Count && reader.problems.Count < MostProblems; row++)
        {
            try
            {
                rows.Add(reader.Row(row));
            }
            catch (InputException fault)
            {
                reader.problems.Add(fault);
            }
        }

        if (table.Count == 0)
            reader.problems.Add(table.HeaderPlace(), "it has no rows. Add the sensitivities below the headings.");
        reader.problems.ThrowIfAny();
        return StandardisedApproach.Of(rows, rules) with { Warnings = [.. table.Assumptions()] };
    }

    private Sensitivity Row(int row)
    {
        var riskClass = Choice(row, "class", Classes);
        var measure = riskClass >= RiskClass.Default ? default : Choice(row, "measure", Measures);
        var factor = riskClass switch
        {
            RiskClass.Rates => Rates(row, measure),
            RiskClass.Fx => Fx(row, measure),
            RiskClass.Default => Default(row),
            RiskClass.Residual => new(riskClass, measure, Word(row, Text(row, "bucket") == "" ? "kind" : "bucket", rules.Parameters.ResidualWeights.Keys)),
            _ => Bucketed(row, riskClass, measure),
        };
        var portfolio = Text(row, "portfolio") is [_, ..] named ? named : "Portfolio";
        var instrument = Text(row, "instrument") is [_, ..] held ? held : "(all)";
        return measure == SensitivityMeasure.Curvature
            ? new(portfolio, instrument, factor, Number(row, "up"), Number(row, "down"))
            : new(portfolio, instrument, factor, Number(row, "amount"));
    }

    private FrtbFactor Rates(int row, SensitivityMeasure measure)
    {
        var currency = Currency.Parse(Text(row, "bucket"), At(row, "bucket")).Major.Code;
        var kind = Word(row, "kind", [FrtbRules.Yield, FrtbRules.Inflation, FrtbRules.Basis], otherwise: FrtbRules.Yield);
        var isYield = kind == FrtbRules.Yield;
        var vegas = rules.Parameters.VegaTenors;
        return measure switch
        {
            SensitivityMeasure.Delta => new(RiskClass.Rates, measure, currency, Text(row, "name"), kind, isYield ? Tenor(row, "tenor", rules.Parameters.Rates.Tenors) : 0),
            SensitivityMeasure.Vega => new(
                RiskClass.Rates, measure, currency, "", kind, Tenor(row, "tenor", vegas), isYield ? Tenor(row, "underlyingTenor", vegas) : 0),
            _ => isYield ? new(RiskClass.Rates, measure, currency) : throw Fault(row, "kind", $"{kind} has no curvature (MAR21.8). Remove the row."),
        };
    }

    private FrtbFactor Fx(int row, SensitivityMeasure measure)
    {
        var bucket = Text(row, "bucket");
        if (measure == SensitivityMeasure.Vega)
        {
            var (unit, quote) = MarketData.Pair(bucket.Replace("/", "")) ?? throw Fault(row, "bucket", $"\"{bucket}\" is no pair of currencies. Write one like EURUSD.");
            var pair = string.Concat(new[] { unit.Major.Code, quote.Major.Code }.Order(StringComparer.Ordinal));
            return new(RiskClass.Fx, measure, pair, Tenor: Tenor(row, "tenor", rules.Parameters.VegaTenors));
        }

        var currency = Currency.Parse(bucket, At(row, "bucket")).Major;
        return currency != rules.Reporting
            ? new(RiskClass.Fx, measure, currency.Code)
            : throw Fault(row, "bucket", $"{currency} is the reporting currency, and has no risk against itself. Remove the row, or check --currency.");
    }

    private FrtbFactor Default(int row)
    {
        var years = double.IsNaN(numbers["tenor"][row]) ? 1 : numbers["tenor"][row];
        return new(
            RiskClass.Default, default, Word(row, "bucket", ["corporate", "sovereign", "municipal"]), Name(row), Word(row, "kind", FrtbRules.Seniorities),
            years >= 0 ? Math.Min(years, 1) : throw Fault(row, "tenor", "it is negative. Write the years to maturity."), Rating: Grade(row));
    }

    private FrtbFactor Bucketed(int row, RiskClass riskClass, SensitivityMeasure measure)
    {
        var ofClass = rules.Parameters.Of(riskClass)!;
        var bucket = Text(row, "bucket");
        if (!ofClass.Buckets.TryGetValue(bucket, out var ofBucket))
            throw Fault(row, "bucket", $"{Keyword.Of(riskClass)} has no bucket \"{bucket}\". Write one from 1 to {ofClass.Buckets.Count}.");
        var kind = riskClass switch
        {
            RiskClass.Commodity => Text(row, "kind"),
            RiskClass.Equity => Word(row, "kind", measure == default ? ["spot", FrtbRules.Repo] : ["spot"], otherwise: "spot"),
            _ => Word(row, "kind", ["bond", "cds"], otherwise: "bond"),
        };
        var rating = ofBucket.HighGradeWeight is null || Text(row, "rating") == "" ? "" : Grade(row);
        return measure switch
        {
            SensitivityMeasure.Delta => new(riskClass, measure, bucket, Name(row), kind, ofClass.Tenors is [var only] ? only : Tenor(row, "tenor", ofClass.Tenors), 0, rating),
            SensitivityMeasure.Vega => new(riskClass, measure, bucket, Name(row), "", Tenor(row, "tenor", rules.Parameters.VegaTenors)),
            _ => new(riskClass, measure, bucket, Name(row)),
        };
    }

    private string Text(int row, string column)
    {
        var cell = table[row, columns[column]];
        texts.Add(cell);
        texts.TryGetValue(cell, out var text);
        return text!;
    }

    private string Name(int row) => Text(row, "name") is [_, ..] name ? name : throw Fault(row, "name", "it is blank. Write the issuer or the commodity.");

    private string Grade(int row) => rules.Grade(Text(row, "rating"))
        ?? throw Fault(row, "rating", $"\"{Text(row, "rating")}\" is not a rating. Write one like BBB-, or unrated, defaulted or exempt.");

    private T Choice<T>(int row, string column, Dictionary<string, T> choices) =>
        choices.TryGetValue(Text(row, column), out var chosen) ? chosen : choices[Word(row, column, choices.Keys)];

    private string Word(int row, string column, IEnumerable<string> words, string? otherwise = null)
    {
        var text = Text(row, column);
        return (text == "" ? otherwise : words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)))
            ?? throw Fault(row, column, $"\"{text}\" is not a choice here. Write {string.Join(", ", words)}.");
    }

    private double Tenor(int row, string column, double[] tenors) => tenors.Contains(numbers[column][row])
        ? numbers[column][row]
        : throw Fault(row, column, $"\"{Text(row, column)}\" is not one of the standard's tenors. Split it between those of {string.Join(", ", tenors)} years.");

    private double Number(int row, string column) =>
        double.IsNaN(numbers[column][row]) ? throw Fault(row, column, "it is blank. Write the amount, or remove the row.") : numbers[column][row];

    private Place At(int row, string column) => table.Place(row) with { Column = column };

    private InputException Fault(int row, string column, string message) => new(At(row, column), message);
}
