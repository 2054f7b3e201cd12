using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>
/// Takes the series out of a table of dated values. It may be wide, with a column for each; long, with a column of names;
/// or one series' open, high, low and close. Two rows of headings give a name and a field to each column.
/// </summary>
internal sealed class SeriesLayout(SeriesTable found)
{
    private static readonly Heading Close = SeriesFields.Close;
    private static readonly Heading Name = SeriesFields.Name;

    private readonly Table table = found.Table;

    // About the dates, and so about every series.
    private readonly List<Finding> findings = [];

    public List<RawSeries> Read()
    {
        var headings = table.Headings;
        var above = found.HeaderRow > 0 ? table.Grid.Row(found.HeaderRow - 1) : [];
        int[] dateColumns = [.. Enumerable.Range(0, headings.Length).Where(column => column == found.DateColumn || IsDates(column))];
        int[] others = [.. Enumerable.Range(0, headings.Length).Except(dateColumns).Where(MayHoldValues)];
        if (found.HeaderRow < 0)
        {
            if (others.Length != 1)
                throw new InputException(table.HeaderPlace(), "it has no headings. Put a row above the values, with date and the name of each series.");
            return Columns("one series", [new(others[0], null)], dateColumns);
        }

        table.RefuseStrayCells();
        var closesHere = others.Count(column => Close.Matches(headings[column]));
        var closesAbove = others.Count(column => Close.Matches(above.ElementAtOrDefault(column) ?? ""));
        var hasTwoRows = others.Length > 0
            && (above.Length > others[^1] || dateColumns.Length > 1 || above.Count(cell => cell.Length > 0) > 1 + found.DateColumn);
        if (hasTwoRows && closesHere == 0 && closesAbove > 0)
            return Columns("two rows of headings", BestOfEach(others, Unmerged(above), headings), dateColumns);
        if (hasTwoRows && closesHere > 0 && (dateColumns.Length > 1 || others.GroupBy(column => Heading.Key(headings[column])).Any(same => same.Count() > 1)))
            return Columns("two rows of headings", BestOfEach(others, headings, Unmerged(above)), dateColumns);

        var names = others.Where(HoldsNames).OrderBy(column => Name.Rank(headings[column])).FirstOrDefault(-1);
        var fields = others.Count(column => Close.Matches(headings[column]) || SeriesFields.Other.Matches(headings[column]));
        var hasNames = names >= 0
            && (others.Length <= 3 || 2 * fields >= others.Length - 1)
            && !(others.Length > 1 && closesHere == 0 && NumberText.IsNumber(table[0, names]));
        if (hasNames && (closesHere > 0 || others.Length == 2))
            return Long(names, closesHere > 0 ? Best(others, headings, null) : new(others.First(column => column != names), null));

        // LOW and OPEN are also tickers, so a file is one series only if it has a high, or most of its headings are fields.
        if (closesHere > 0 && (2 * fields > others.Length || Array.Exists(headings, SeriesFields.Telling.Matches)))
            return Columns($"one series, from \"{headings[table.Column(Close)]}\"", [Best(others, headings, null)], dateColumns);
        return Columns("a column for each series", [.. others.Select(column => new ValueColumn(column, headings[column]))], dateColumns);
    }

    // A merged heading stands in the first of its columns.
    private string[] Unmerged(string[] row)
    {
        var headings = new string[table.Headings.Length];
        var last = "";
        for (var column = 0; column < headings.Length; column++)
        {
            if (row.ElementAtOrDefault(column) is { Length: > 0 } cell)
                last = cell;
            headings[column] = last;
        }

        return headings;
    }

    private static List<ValueColumn> BestOfEach(int[] columns, string[] fields, string[] names) =>
        [.. columns.Where(column => Close.Matches(fields[column])).GroupBy(column => names[column]).Select(same => Best([.. same], fields, same.Key))];

    private static ValueColumn Best(int[] columns, string[] fields, string? label)
    {
        int BestFor(Heading heading) =>
            columns.Where(column => heading.Matches(fields[column])).OrderBy(column => heading.Rank(fields[column])).FirstOrDefault(-1);
        var best = BestFor(Close);
        return new(best, label, SeriesFields.Adjusted.Matches(fields[best]) ? BestFor(SeriesFields.Quoted) : -1);
    }

    private bool MayHoldValues(int column) => (table.Headings[column].Length > 0 || found.HeaderRow < 0) && !SeriesFields.IsFlags(table.Headings[column]);

    private bool HoldsNames(int column) =>
        Name.Matches(table.Headings[column]) && !(Heading.Key(table.Headings[column]) == "series" && SeriesFields.IsSegment(table[0, column]));

    // DAY is a ticker too, so a heading alone doesn't make a column of dates.
    private bool IsDates(int column) =>
        Enumerable.Range(0, Math.Min(table.Count, 5)).Any(row => DateText.LooksLikeDate(table[row, column]))
        || Heading.Key(table.Headings[column]) is "date" or "dates";

    private List<RawSeries> Columns(string layout, List<ValueColumn> columns, int[] dateColumns)
    {
        table.Note(layout);
        table.Grid.ArrangeByColumn();

        // Series side by side each have their own dates, on their left. A second column of dates right beside the first only repeats it.
        int[] starts = [.. dateColumns.Where(column => !dateColumns.Contains(column - 1) || column == found.DateColumn)];
        int StartOf(int column) => starts.LastOrDefault(start => start < column, found.DateColumn);
        int[] valueColumns = [.. columns.Select(series => series.Column)];
        var numbers = new NumberColumns(table, valueColumns);
        var dates = starts.ToDictionary(start => start, start => Dates(start, Array.FindAll(valueColumns, column => StartOf(column) == start)));
        int[] rows = [.. Enumerable.Range(0, table.Count)];
        return [.. InParallel.Select(columns, series =>
        {
            var problems = new ProblemList();
            var values = numbers.Read(series.Column, problems);
            var source = new Place(table.Grid.Path, null, table.HeaderPlace(series.Column).Column);
            var own = dates[StartOf(series.Column)];
            var raw = RawSeries.From(series.Label ?? SeriesNames.OfFile(table.Grid.Stem), source, rows, own, values, problems.All);
            return Described(raw, series.Column, rows, own, series.Quoted < 0 ? null : numbers.Read(series.Quoted, new()));
        })];
    }

    private List<RawSeries> Long(int names, ValueColumn series)
    {
        var column = series.Column;
        table.Note($"a row for each series and date, named in \"{table.Headings[names]}\", from \"{table.Headings[column]}\"");
        var dates = Dates(found.DateColumn, [column]);
        var currency = table.Column(Headings.Currency);
        var problems = new ProblemList();
        var values = new NumberColumns(table, column).Read(column, problems);
        var closes = series.Quoted < 0 ? null : new NumberColumns(table, column).Read(series.Quoted, new());
        string? NameOn(int row) => table[row, names] is "NULL" ? "NULL" : table.Text(row, names);
        bool IsFaulty(int row) => CellFaults.IsMarked(table[row, column]) && NameOn(row) is not null;
        var rows = Enumerable.Range(0, table.Count).Where(row => !NumberText.IsMissing(table[row, column]) || IsFaulty(row)).ToList();
        var nameless = rows.FindIndex(row => NameOn(row) is null);
        if (nameless >= 0)
            problems.Add(table.Place(rows[nameless], names), "the series has no name. Write it on every row.");
        problems.ThrowIfAny();

        string Label(int row)
        {
            var name = NameOn(row)!;
            return currency >= 0 && Tenor.TryParse(name) is not null ? $"{table.Text(row, currency)}:{name}" : name;
        }

        var source = new Place(table.Grid.Path);
        return [.. rows.GroupBy(Label, StringComparer.OrdinalIgnoreCase)
            .Select(same => Described(RawSeries.From(same.Key, source, same, dates, values, []), column, [.. same], dates, closes))];
    }

    // With what its file says beside its values.
    private RawSeries Described(RawSeries series, int column, int[] rows, DateOnly?[] dates, double[]? closes)
    {
        var faulty = table.Grid.Separator is null ? Array.FindAll(rows, row => CellFaults.IsMarked(table[row, column]) && dates[row] is not null) : [];
        series = series with
        {
            Unit = SeriesFields.Unit(found, column, rows.LastOrDefault(row => !table[row, column].IsEmpty)),
            Findings = faulty.Length == 0 ? findings : [.. findings, FaultyCells(column, faulty, dates)],
        };
        return closes is null ? series : series.WithCloses(RawSeries.From(series.Label, series.Source, rows, dates, closes, []));
    }

    private Finding FaultyCells(int column, int[] rows, DateOnly?[] dates)
    {
        var cell = table[rows[0], column];
        var others = rows.Length > 1 ? $", and {rows.Length - 1:N0} more cells of the series are faulty too" : "";
        var message = $"{table.Place(rows[0], column)}: the cell holds {CellFaults.Of(cell)}{others}, so the last value is kept. {CellFaults.Remedy(cell)}";
        return new(rows.Min(row => dates[row]!.Value), rows.Max(row => dates[row]!.Value), message);
    }

    private DateOnly?[] Dates(int column, int[] valueColumns)
    {
        var problems = new ProblemList();
        var dates = DateColumn.Read(table, column, problems, isHistory: true);
        bool HasValues(int row) => Array.Exists(valueColumns, value => !NumberText.IsMissing(table[row, value]));
        var undated = Enumerable.Range(0, table.Count).Where(row => NumberText.IsMissing(table[row, column]) && HasValues(row));
        foreach (var row in undated.Take(FileLimits.ProblemsInColumn))
            problems.Add(table.Place(row, column), "the row has values but no date. Write the date, or remove the row.");
        problems.ThrowIfAny();
        if (MidnightStamps.Correct(table, column, dates) is { } doubt)
            findings.Add(new(DateOnly.MinValue, DateOnly.MaxValue, doubt));
        return dates;
    }

    /// <param name="Label">Null for a series that is named after its file.</param>
    /// <param name="Quoted">The column of closes beside adjusted values, or −1.</param>
    private sealed record ValueColumn(int Column, string? Label, int Quoted = -1);
}
