using System.Collections.Concurrent;
using System.Text.Json;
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
    private const int RowsInPart = 1 << 16;

    private static readonly Heading Class = new("class", "riskclass");
    private static readonly Dictionary<string, RiskClass> Classes = Choices<RiskClass>();
    private static readonly Dictionary<string, SensitivityMeasure> Measures = Choices<SensitivityMeasure>();
    private static readonly string[] RateKinds = [FrtbRules.Yield, FrtbRules.Inflation, FrtbRules.Basis];
    private static readonly string[] EquityKinds = ["spot", FrtbRules.Repo], OptionKinds = ["spot"], CreditKinds = ["bond", "cds"];
    private static readonly string[] Obligors = ["corporate", "sovereign", "municipal"];

    private readonly Table table;
    private readonly FrtbRules rules;
    private readonly ProblemList problems = new();
    private readonly ConcurrentDictionary<string, Currency> currencies = [];
    private readonly int[] columns;
    private readonly double[]?[] numbers;

    // A large file repeats its words a million times, so each is kept once.
    private readonly ConcurrentDictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> texts =
        new ConcurrentDictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();

    private SensitivityFile(Table table, FrtbRules rules)
    {
        this.table = table;
        this.rules = rules;
        Heading[] headings = [Headings.Portfolio, Class, .. Enum.GetValues<Column>()[2..].Select(column => new Heading(NameOf(column)))];
        table.RefuseMistyped(problems, headings);
        columns = Array.ConvertAll(headings, table.Column);
        var reader = new NumberColumns(table, columns[(int)Column.Tenor..]);
        numbers = [.. columns.Select((place, column) => column >= (int)Column.Tenor && place >= 0 ? reader.Read(place, problems) : null)];
    }

    // Those from Tenor on hold numbers.
    private enum Column
    {
        Portfolio,
        Class,
        Measure,
        Bucket,
        Name,
        Kind,
        Rating,
        Instrument,
        Tenor,
        UnderlyingTenor,
        Amount,
        Up,
        Down,
    }

    public static FrtbResult Capital(SourceFile file, ReadSettings settings, FrtbRules rules)
    {
        var table = RecordTable.Read(file, settings, [[Class]], "portfolio,class,measure,bucket,name,kind,tenor,amount");
        var reader = new SensitivityFile(table, rules);
        if (table.Count == 0)
            reader.problems.Add(table.HeaderPlace(), "it has no rows. Add the sensitivities below the headings.");
        reader.problems.ThrowIfAny();

        var rows = new Sensitivity[table.Count];
        var firsts = Enumerable.Range(0, ((rows.Length - 1) / RowsInPart) + 1).Select(part => part * RowsInPart);
        List<InputException>[] faults = [.. firsts.AsParallel().AsOrdered().Select(first => reader.ReadPart(rows, first))];
        foreach (var fault in faults.SelectMany(part => part).Take(MostProblems))
            reader.problems.Add(fault);
        reader.problems.ThrowIfAny();
        string[] warnings = [.. table.Assumptions()];
        return StandardisedApproach.Of(rows, rules) with { Warnings = warnings };
    }

    private static Dictionary<string, T> Choices<T>() where T : struct, Enum => Enum.GetValues<T>().ToDictionary(Keyword.Of, StringComparer.OrdinalIgnoreCase);

    private static string NameOf(Column column) => JsonNamingPolicy.CamelCase.ConvertName($"{column}");

    private List<InputException> ReadPart(Sensitivity[] rows, int first)
    {
        List<InputException> faults = [];
        for (var row = first; row < Math.Min(first + RowsInPart, rows.Length) && faults.Count < MostProblems; row++)
        {
            try
            {
                rows[row] = Row(row);
            }
            catch (InputException fault)
            {
                faults.Add(fault);
            }
        }

        return faults;
    }

    private Sensitivity Row(int row)
    {
        var riskClass = Choice(row, Column.Class, Classes);
        var measure = riskClass >= RiskClass.Default ? default : Choice(row, Column.Measure, Measures);
        var factor = riskClass switch
        {
            RiskClass.Rates => Rates(row, measure),
            RiskClass.Fx => Fx(row, measure),
            RiskClass.Default => Default(row),
            RiskClass.Residual => new(riskClass, measure, ResidualKind(row)),
            _ => Bucketed(row, riskClass, measure),
        };
        var portfolio = Text(row, Column.Portfolio) is [_, ..] named ? named : "Portfolio";
        var instrument = Text(row, Column.Instrument) is [_, ..] held ? held : "(all)";
        return measure == SensitivityMeasure.Curvature
            ? new(portfolio, instrument, factor, Number(row, Column.Up), Number(row, Column.Down))
            : new(portfolio, instrument, factor, Number(row, Column.Amount));
    }

    private FrtbFactor Rates(int row, SensitivityMeasure measure)
    {
        var currency = CurrencyOf(row).Code;
        var kind = Word(row, Column.Kind, RateKinds, otherwise: FrtbRules.Yield);
        var isYield = kind == FrtbRules.Yield;
        var vegas = rules.Parameters.VegaTenors;
        return measure switch
        {
            SensitivityMeasure.Delta =>
                new(RiskClass.Rates, measure, currency, Text(row, Column.Name), kind, isYield ? Tenor(row, Column.Tenor, rules.Parameters.Rates.Tenors) : 0),
            SensitivityMeasure.Vega => new(
                RiskClass.Rates, measure, currency, "", kind, Tenor(row, Column.Tenor, vegas), isYield ? Tenor(row, Column.UnderlyingTenor, vegas) : 0),
            _ => isYield ? new(RiskClass.Rates, measure, currency) : throw Fault(row, Column.Kind, $"{kind} has no curvature (MAR21.8). Remove the row."),
        };
    }

    private FrtbFactor Fx(int row, SensitivityMeasure measure)
    {
        var bucket = Text(row, Column.Bucket);
        if (measure == SensitivityMeasure.Vega)
        {
            var (unit, quote) = MarketData.Pair(bucket.Replace("/", ""))
                ?? throw Fault(row, Column.Bucket, $"\"{bucket}\" is no pair of currencies. Write one like EURUSD.");
            return new(RiskClass.Fx, measure, FrtbRules.PairBucket(unit, quote), Tenor: Tenor(row, Column.Tenor, rules.Parameters.VegaTenors));
        }

        var currency = CurrencyOf(row);
        return currency != rules.Reporting
            ? new(RiskClass.Fx, measure, currency.Code)
            : throw Fault(row, Column.Bucket, $"{currency} is the reporting currency, and has no risk against itself. Remove the row, or check --currency.");
    }

    private FrtbFactor Default(int row)
    {
        var years = Stated(row, Column.Tenor) ?? 1;
        var bucket = Word(row, Column.Bucket, Obligors);
        var name = Name(row);
        var seniority = Word(row, Column.Kind, FrtbRules.Seniorities);
        if (years < 0)
            throw Fault(row, Column.Tenor, "it is negative. Write the years to maturity.");
        return new(RiskClass.Default, default, bucket, name, seniority, Math.Min(years, 1), Rating: Grade(row));
    }

    private FrtbFactor Bucketed(int row, RiskClass riskClass, SensitivityMeasure measure)
    {
        var ofClass = rules.Parameters.Of(riskClass)!;
        var bucket = Text(row, Column.Bucket);
        if (!ofClass.Buckets.TryGetValue(bucket, out var ofBucket))
            throw Fault(row, Column.Bucket, rules.NoSuchBucket(riskClass, bucket));
        var kind = riskClass switch
        {
            RiskClass.Commodity => Text(row, Column.Kind),
            RiskClass.Equity => Word(row, Column.Kind, measure == SensitivityMeasure.Delta ? EquityKinds : OptionKinds, otherwise: "spot"),
            _ => Word(row, Column.Kind, CreditKinds, otherwise: "bond"),
        };
        var rating = ofBucket.HighGradeWeight is null || Text(row, Column.Rating) == "" ? "" : Grade(row);
        return measure switch
        {
            SensitivityMeasure.Delta =>
                new(riskClass, measure, bucket, Name(row), kind, ofClass.Tenors is [var only] ? only : Tenor(row, Column.Tenor, ofClass.Tenors), 0, rating),
            SensitivityMeasure.Vega => new(riskClass, measure, bucket, Name(row), "", Tenor(row, Column.Tenor, rules.Parameters.VegaTenors)),
            _ => new(riskClass, measure, bucket, Name(row)),
        };
    }

    private string ResidualKind(int row) => Word(row, Text(row, Column.Bucket) == "" ? Column.Kind : Column.Bucket, [.. rules.Parameters.ResidualWeights.Keys]);

    private string Text(int row, Column column)
    {
        var cell = table[row, columns[(int)column]];
        if (cell.IsEmpty)
            return "";
        if (!texts.TryGetValue(cell, out var text))
        {
            text = cell.ToString();
            texts.Dictionary.TryAdd(text, text);
        }

        return text;
    }

    private Currency CurrencyOf(int row)
    {
        var code = Text(row, Column.Bucket);
        return currencies.TryGetValue(code, out var known) ? known : currencies[code] = Currency.Parse(code, At(row, Column.Bucket)).Major;
    }

    private string Name(int row) =>
        Text(row, Column.Name) is [_, ..] name ? name : throw Fault(row, Column.Name, "it is blank. Write the issuer or the commodity.");

    private string Grade(int row) => rules.Grade(Text(row, Column.Rating))
        ?? throw Fault(row, Column.Rating, $"\"{Text(row, Column.Rating)}\" is not a rating. Write one like BBB-, or unrated, defaulted or exempt.");

    private T Choice<T>(int row, Column column, Dictionary<string, T> choices) =>
        choices.TryGetValue(Text(row, column), out var chosen) ? chosen : throw NoChoice(row, column, choices.Keys);

    private string Word(int row, Column column, string[] words, string? otherwise = null)
    {
        var text = table[row, columns[(int)column]];
        foreach (var word in words)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return word;
        }

        return (text.IsEmpty ? otherwise : null) ?? throw NoChoice(row, column, words);
    }

    private double Tenor(int row, Column column, double[] tenors)
    {
        if (Stated(row, column) is { } years && tenors.Contains(years))
            return years;
        throw Fault(row, column, $"\"{Text(row, column)}\" is not one of the standard's tenors. Split it between those of {string.Join(", ", tenors)} years.");
    }

    private double Number(int row, Column column) => Stated(row, column) ?? throw Fault(row, column, "it is blank. Write the amount, or remove the row.");

    private double? Stated(int row, Column column) => numbers[(int)column]?[row] is { } number and not double.NaN ? number : null;

    private Place At(int row, Column column) => table.Place(row) with { Column = NameOf(column) };

    private InputException NoChoice(int row, Column column, IEnumerable<string> words) =>
        Fault(row, column, $"\"{Text(row, column)}\" is not a choice here. Write {string.Join(", ", words)}.");

    private InputException Fault(int row, Column column, string message) => new(At(row, column), message);
}
