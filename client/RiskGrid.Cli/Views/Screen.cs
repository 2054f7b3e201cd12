using RiskGrid.Analytics.Books;
using RiskGrid.Formats.Results;
using Spectre.Console;

namespace RiskGrid.Cli.Views;

/// <summary>Prints text and tables for a risk manager. Nothing that it is given is taken as markup.</summary>
internal sealed class Screen
{
    private const int MostTreeRows = 40;

    // Wider than any table or line. A terminal wraps a long line itself, whereas a command or a number that was broken here could not be copied.
    private const int Width = 100_000;

    private static readonly Style Bold = new(decoration: Decoration.Bold);
    private static readonly Style Dim = new(decoration: Decoration.Dim);
    private static readonly Style Red = new(Color.Red, decoration: Decoration.Bold);

    private readonly IAnsiConsole console;

    public Screen(Terminal terminal)
    {
        console = Create(terminal.Output, terminal.OutputIsScreen);
        console.Profile.Width = Width;

        // Nothing here depends on it, and asking the terminal is slow.
        console.Profile.Height = 24;
    }

    public static IAnsiConsole Create(TextWriter writer, bool isScreen) => AnsiConsole.Create(new()
    {
        Out = new AnsiConsoleOutput(writer),
        Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
        ColorSystem = isScreen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
        Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
        Enrichment = new() { UseDefaultEnrichers = false },
    });

    /// <summary>A heading with the settings that the figures are for.</summary>
    public void Title(string subject, RiskResult result, bool dated = true)
    {
        var horizon = result.Horizon > 1 ? $"{result.Horizon} days" : $"{result.Horizon} day";
        var mapping = result.Mapping == Mapping.Index ? "index mapping" : null;
        string?[] settings = [$"{result.Confidence}, {horizon}", result.Model, mapping, result.BaseCurrency?.Code];
        Title($"{subject}{(dated ? $" as of {result.AsOf:O}" : "")} · {string.Join(" · ", settings.OfType<string>())}", result.Description);
    }

    public void Title(string text, string? description)
    {
        Write(text, Bold);
        if (description is not null)
            Note(description);
        Line();
    }

    public void Line(string text = "") => Write(text, Style.Plain);

    public void Heading(string text) => Write(text, Bold);

    public void Note(string text) => Write(text, Dim);

    public void Alert(string text) => Write(text, Red);

    public void Fact(string name, string text)
    {
        console.Write(new Text(Terminal.Harmless(name), Bold));
        Line($"  {text}");
    }

    /// <param name="isAlert">Picks the rows that stand out.</param>
    public void Table(ResultTable content, Func<object?[], bool>? isAlert = null)
    {
        var table = new Spectre.Console.Table().Border(TableBorder.None);
        foreach (var (index, column) in content.Columns.Index())
        {
            var gap = index == content.Columns.Count - 1 ? 0 : 2;
            table.AddColumn(new TableColumn(new Text(Terminal.Harmless(column.Heading), Bold))
            {
                Alignment = column.IsNumeric ? Justify.Right : Justify.Left,
                NoWrap = true,
                Padding = new(0, 0, gap, 0),
            });
        }

        foreach (var row in content.Rows)
        {
            var style = isAlert?.Invoke(row) == true ? Red : Style.Plain;
            table.AddRow(row.Select((value, column) => new Text(Terminal.Harmless(content.Columns[column].Format(value)), style)));
        }

        console.Write(table);
        Line();
    }

    /// <summary>A table whose first column is a portfolio, indented by its depth. A large firm shows its top levels, and the rows that stand out.</summary>
    public void Tree(ResultTable content, IReadOnlyList<(string Id, string? Parent)> nodes, Func<object?[], bool>? isAlert = null)
    {
        var depths = PortfolioTree.Depths(nodes);
        var rows = content.Rows.Select((row, i) => new { Index = i, Depth = depths[i], Cells = row }).ToList();
        var byImportance = rows.OrderBy(row => row.Depth > 0).ThenBy(row => isAlert?.Invoke(row.Cells) != true).ThenBy(row => row.Depth);
        var shown = byImportance.Take(MostTreeRows).OrderBy(row => row.Index);
        Table(content with { Rows = shown.Select(row => (object?[])[new string('\u00A0', 2 * row.Depth) + row.Cells[0], .. row.Cells[1..]]) }, isAlert);
        if (rows.Count > MostTreeRows)
            Note($"{MostTreeRows} of {rows.Count:N0} portfolios are shown. --format csv gives them all, and --portfolio picks a branch.");
    }

    private void Write(string text, Style style)
    {
        console.Write(new Text(Terminal.Harmless(text), style));
        console.WriteLine();
    }
}
