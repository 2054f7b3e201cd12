using RiskGrid.Cli.Views;
using RiskGrid.Formats.Results;

namespace RiskGrid.Cli.Verbs;

/// <summary>A book on a server, and where to print what is found.</summary>
internal sealed record ServedBook(HttpGridClient Client, string Name, OutputFormat Format, Terminal Terminal, CancellationToken Cancellation)
{
    public Screen Screen => new(Terminal);

    /// <summary>How many of a list's latest rows are fetched. A screen shows few, and a file has them all.</summary>
    public int MostRows => Format == OutputFormat.Table ? 40 : int.MaxValue;

    public void Print(BookVersion version) => ServerVerb.Print(version, Format, Terminal);

    /// <param name="none">What the screen says in place of an empty table.</param>
    public void Print(object value, ResultTable table, string none)
    {
        if (Format == OutputFormat.Json)
            OutputOptions.WriteJson(value, Terminal);
        else if (Format == OutputFormat.Csv)
            CsvOutput.Write(table, Terminal.Output);
        else if (table.Rows.Any())
            Screen.Table(table.WithoutEmptyColumns());
        else
            Screen.Line(none);
    }

    public async Task Change(BookChange change) => Print(await Client.ChangeAsync(Name, change, null, Cancellation));
}
