using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Requests;

/// <summary>Reads desks' hypothetical and risk-theoretical P&amp;L, and tests each one's last 250 days.</summary>
internal static class AttributionFile
{
    private static readonly Heading Hypothetical = new("hypothetical", "hpl", "hypotheticalpnl");
    private static readonly Heading Theoretical = new("theoretical", "rtpl", "risktheoretical", "risktheoreticalpnl");

    public static FrtbResult Test(SourceFile file, ReadSettings settings)
    {
        var table = RecordTable.Read(file, settings, [[Headings.Date], [Hypothetical], [Theoretical]], "date,hypothetical,theoretical");
        var problems = new ProblemList();
        int[] columns = [table.Column(Headings.Date), table.Column(Hypothetical), table.Column(Theoretical)];
        var dates = DateColumn.Read(table, columns[0], problems, isHistory: true);
        var numbers = new NumberColumns(table, columns[1..]);
        var hypothetical = numbers.Read(columns[1], problems);
        var theoretical = numbers.Read(columns[2], problems);
        problems.ThrowIfAny();

        var portfolio = table.Column(Headings.Portfolio);
        var desks = Enumerable.Range(0, table.Count).GroupBy(row => table.Text(row, portfolio) ?? "Portfolio", StringComparer.OrdinalIgnoreCase).ToList();
        foreach (var row in Enumerable.Range(0, table.Count))
        {
            foreach (var column in columns.Where(column => NumberText.IsMissing(table[row, column])))
                problems.Add(table.Place(row, column), "it is blank. Fill it in, or remove the row.");
        }

        foreach (var twice in desks.SelectMany(desk => desk.GroupBy(row => dates[row])).Where(day => day.Key is not null && day.Count() > 1))
            problems.Add(table.Place(twice.Last(), columns[0]), $"{twice.Key:O} is there twice. Keep one row.");
        if (table.Count == 0)
            problems.Add(table.HeaderPlace(), "it has no rows. Add a row for each day.");
        problems.ThrowIfAny();

        PnlAttribution TestOf(IGrouping<string, int> desk)
        {
            int[] rows = [.. desk.OrderBy(row => dates[row]).TakeLast(InternalModel.Days)];
            return InternalModel.Attribution(desk.Key, Array.ConvertAll(rows, row => hypothetical[row]), Array.ConvertAll(rows, row => theoretical[row]));
        }

        PnlAttribution[] tests = [.. desks.Select(TestOf)];
        var tooShort = tests.Where(test => test.Observations < InternalModel.Days)
            .Select(test => $"{test.Id} has {test.Observations} days, and the zones are set for 250.");
        return new([]) { Attribution = tests, AsOf = dates.Max()!.Value, Warnings = [.. table.Assumptions(), .. tooShort] };
    }
}
