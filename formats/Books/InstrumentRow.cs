using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>One row of an instruments table. It reports each term that is missing, and each that is given but never asked for.</summary>
internal sealed class InstrumentRow(InstrumentColumns columns, int row, ProblemList problems)
{
    private readonly HashSet<string> asked = [];

    public string Id => Text("id") ?? "";

    public string Type => columns.Types[row];

    public ReadSettings Settings => columns.Table.Settings;

    public Place Source => columns.Table.Place(row);

    public bool HasUnderlying => Cell("underlying") is not null;

    public string? Proxy => columns.Proxy < 0 ? columns.Kept[row]?.Cells.GetValueOrDefault("proxy") as string : columns.Table.Text(row, columns.Proxy);

    /// <summary>Whether any of its cells was wrong or missing.</summary>
    public bool IsBroken { get; private set; }

    public Dictionary<string, string> Tags => columns.Tags
        .Where(column => columns.Table.Text(row, column) is not null)
        .Select(column => KeyValuePair.Create(columns.Table.Headings[column], columns.Table.Text(row, column)!))
        .Concat(columns.Kept[row]?.Tags.ExceptBy(columns.Table.Headings.Select(Heading.Key), tag => Heading.Key(tag.Key)) ?? [])
        .DistinctBy(tag => tag.Key)
        .ToDictionary();

    public string? Text(string term)
    {
        asked.Add(term);
        return Cell(term);
    }

    public double? Number(string term) => IsGiven(term) ? Required(NumberOrName(term)) : null;

    /// <summary>A number, or null if the cell holds a name instead.</summary>
    public double? NumberOrName(string term) => Kept(term) switch
    {
        double number => number,
        int whole => whole,
        null when IsGiven(term) && !double.IsNaN(columns.Values[term][row]) => columns.Values[term][row],
        _ => null,
    };

    public DateOnly? Date(string term)
    {
        if (Kept(term) is DateOnly kept)
            return kept;
        if (IsGiven(term) && columns.Dates[term][row] is null && BondText.SettlementDays(Text(term)!) is not null)
            Fault(term, $"\"{Text(term)}\" is not a date. Write it like 2024-02-29.");
        return IsGiven(term) ? Required(columns.Dates[term][row]) : null;
    }

    /// <summary>A name, or null for a cell that says there is none.</summary>
    public string? Name(string term) => IsGiven(term) ? Text(term) : null;

    public DateOnly Maturity() => Need(Date("maturity"), "maturity", "a date like 2030-06-15");

    public DayCount? DayCount(string term) => Parse(term, (text, place) =>
        BondText.DayCount(text) ?? throw new InputException(place, $"\"{text}\" is not a day count. Write {BondText.DayCounts}."));

    public Currency? Currency(string term) => Parse(term, Analytics.Currency.Parse);

    /// <summary>One of an enum's words, or its first letter, or its "-er" form as in payer.</summary>
    public T? Choice<T>(string term) where T : struct, Enum => Parse(term, (text, place) =>
    {
        bool IsFormOf(string word) => new[] { word[..1], word.TrimEnd('e') + "er" }.Contains(text, StringComparer.OrdinalIgnoreCase);
        return Keyword.Parse<T>(Keyword.All<T>().FirstOrDefault(IsFormOf) ?? text, place);
    });

    /// <summary>The value, with a problem if its cell is blank.</summary>
    public T Need<T>(T? value, string term, string remedy) where T : struct
    {
        if (value is null && !IsGiven(term))
            Fault(term, $"{Type} \"{Id}\" has no {term}. Write {remedy}.");
        return value ?? default;
    }

    public void Fault(string term, string message)
    {
        IsBroken = true;
        problems.Add(columns.Terms[term] < 0 ? Source with { Column = term } : columns.Table.Place(row, columns.Terms[term]), message);
    }

    public void RefuseUnasked()
    {
        bool SaysNothing(string term) => term == "multiplier" && columns.Values[term][row] == 1;
        var unasked = columns.Terms.Where(term => term.Value >= 0 && !asked.Contains(term.Key) && !columns.Tags.Contains(term.Value)).ToList();
        foreach (var term in unasked.Select(term => term.Key).Where(term => IsGiven(term) && !SaysNothing(term)))
            Fault(term, $"{Type} \"{Id}\" can't have a {term}. Clear the cell, or correct the type. To keep the column as a tag, give it another heading.");
    }

    private object? Kept(string term) => columns.Terms[term] < 0 ? columns.Kept[row]?.Cells.GetValueOrDefault(term) : null;

    private string? Cell(string term) =>
        Kept(term) is { } kept ? Convert.ToString(kept, CultureInfo.InvariantCulture) : columns.Table.Text(row, columns.Terms[term]);

    private bool IsGiven(string term) => Text(term) is { } text && !NumberText.IsMissing(text);

    // A cell that is given but has no value breaks the row. Its fault has been reported already.
    private T? Required<T>(T? value) where T : struct
    {
        IsBroken |= value is null;
        return value;
    }

    private T? Parse<T>(string term, Func<string, Place, T> parse) where T : struct =>
        IsGiven(term) ? Required(problems.Try<T?>(() => parse(Text(term)!, columns.Table.Place(row, columns.Terms[term])))) : null;
}
