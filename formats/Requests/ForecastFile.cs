using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Requests;

/// <summary>A VaR series that was made elsewhere: <c>date,pnl,var[,es]</c>.</summary>
internal sealed partial record ForecastFile(Validation Forecasts, List<string> Notes)
{
    private static readonly Heading Pnl = new("pnl", "pl", "pandl", "profitandloss", "profitloss", "profit", "return", "returns");
    private static readonly Heading Var = new("var", "valueatrisk", "var99", "var95", "var975", "var90", "var995", "var999");
    private static readonly Heading Es = new("es", "expectedshortfall", "cvar", "etl", "es99", "es95", "es975");
    private static readonly Heading ModelName = new("model");

    /// <summary>If the file has columns for portfolio and model, as a backtest's daily file does, these pick one series.</summary>
    /// <param name="confidence">By default, the level that the heading of VaR states, or else 99%.</param>
    public static ForecastFile Read(SourceFile file, ReadSettings settings, string? portfolio = null, string? model = null, Confidence? confidence = null)
    {
        var table = RecordTable.Read(file, settings, [[Headings.Date], [Pnl], [Var]], "date,pnl,var,es", faultsAreMissing: true);
        var date = table.Column(Headings.Date);
        string[] varHeadings = [.. table.Headings.Where(Var.Matches)];
        var level = confidence ?? (varHeadings.Length == 1 ? LevelIn(varHeadings[0]) : null) ?? Confidence.Default;
        var pnlColumn = table.Column(Pnl);
        var varColumn = ColumnAt(level, Var, table);
        var esColumn = ColumnAt(level, Es, table);
        if (varColumn < 0)
        {
            throw new InputException(
                table.HeaderPlace(), $"no column has the VaR at {level}. Give --confidence as a heading has it: {Spelling.List(varHeadings, 5)}.");
        }

        List<string> notes = esColumn < 0 && table.Headings.Any(Es.Matches) ? [$"The file's ES is not at {level}, so it is not tested."] : [];
        var problems = new ProblemList();
        var numbers = new NumberColumns(table, pnlColumn, varColumn, esColumn);
        var dates = DateColumn.Read(table, date, problems, isHistory: true);
        var pnls = numbers.Read(pnlColumn, problems);
        var vars = numbers.Read(varColumn, problems);
        var shortfalls = numbers.Read(esColumn, problems);
        var rows = Enumerable.Range(0, table.Count).ToList();
        foreach (var row in rows.Where(row => NumberText.IsMissing(table[row, date])).Take(FileLimits.ProblemsInColumn))
            problems.Add(table.Place(row, date), "the row has no date. Write it, or remove the row.");
        bool IsInPercent(int column) => rows.Exists(row => table[row, column].Contains('%'));
        if (IsInPercent(varColumn) != IsInPercent(pnlColumn) || (esColumn >= 0 && IsInPercent(esColumn) != IsInPercent(pnlColumn)))
            problems.Add(table.HeaderPlace(), "some of P&L, VaR and ES are in percent and some are not. Put them all in one unit.");
        problems.ThrowIfAny();

        var owner = Pick(table, rows, Headings.Portfolio, portfolio) ?? "portfolio";
        var name = Pick(table, rows, ModelName, model) ?? Path.GetFileName(file.Path);
        var incomplete = rows.FindAll(row => double.IsNaN(pnls[row]) || double.IsNaN(vars[row]));
        DailyForecast Day(int row) => new(dates[row]!.Value, pnls[row], vars[row], double.IsNaN(shortfalls[row]) ? null : shortfalls[row]);
        DailyForecast[] days = [.. rows.Except(incomplete).Select(Day)];
        if (incomplete.Count > 0)
            notes.Add($"{incomplete.Count:N0} of the rows have no P&L or no VaR and are left out, the first on line {table.Line(incomplete[0])}.");
        return new(new(days) { Model = name, Portfolio = owner, Confidence = level }, notes);
    }

    // Keeps only the rows of one portfolio or model, and returns its name if the file or the caller gives one.
    private static string? Pick(Table table, List<int> rows, Heading heading, string? wanted)
    {
        var column = table.Column(heading);
        var names = rows.Select(row => table.Text(row, column)).OfType<string>().Distinct().ToList();
        if (names.Count == 0)
            return wanted;
        if (wanted is null && names.Count == 1)
            return names[0];

        var name = names.Find(known => known.Equals(wanted, StringComparison.OrdinalIgnoreCase)) ?? throw new InputException(
            table.HeaderPlace(column), $"name the {heading.Name} to test with --{heading.Name}. The file has {Spelling.List(names, 20)}.");
        if (names.Count > 1)
            rows.RemoveAll(row => table.Text(row, column) != name);
        return name;
    }

    // The column that states this level, or else the one that states none.
    private static int ColumnAt(Confidence level, Heading heading, Table table)
    {
        if (!table.Headings.Any(text => heading.Matches(text) && LevelIn(text) is not null))
            return table.Column(heading);
        int Stating(Confidence? stated) => Array.FindIndex(table.Headings, text => heading.Matches(text) && LevelIn(text) == stated);
        return Stating(level) >= 0 ? Stating(level) : Stating(null);
    }

    private static Confidence? LevelIn(string heading) =>
        Level().Match(heading) is { Success: true } match ? Confidence.Parse($"{match.Groups[1].Value}.{match.Groups[2].Value}0%", new(heading)) : null;

    [GeneratedRegex("(?<![0-9])(9[0-9])[.,]?([0-9]?)(?![0-9])")]
    private static partial Regex Level();
}
