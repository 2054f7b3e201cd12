namespace RiskGrid.Cli;

/// <summary>What a command ends with.</summary>
internal enum ExitCode
{
    Done = 0,
    ComputationFailed = 1,
    BadInput = 2,
    OverLimit = 3,
    Interrupted = 130,
}

/// <summary>Where a command writes: results to one stream, and progress, warnings and errors to the other.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Errors)
{
    private const int MostWarnings = 20;
    private const int MostErrors = 200;

    public bool OutputIsScreen { get; init; }

    public bool ErrorsAreScreen { get; init; }

    /// <summary>Whether the process ends with the command, so that an embedded silo needs no shutting down.</summary>
    public bool EndsProcess { get; init; }

    /// <summary>Called when only printing is left, which leaves a core free.</summary>
    public Action? OnComputed { get; init; }

    /// <summary>Text from a file, with nothing in it that a terminal would take as an order.</summary>
    public static string Harmless(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;

    public void Say(string line)
    {
        Output.Flush();
        Errors.WriteLine(Harmless(line));
    }

    public void Warn(IReadOnlyList<string> warnings) => List("warning", warnings, MostWarnings);

    public void Fail(params IReadOnlyList<string> errors) => List("error", errors, MostErrors);

    private void List(string kind, IReadOnlyList<string> lines, int most)
    {
        foreach (var line in lines.Take(most))
            Say($"{kind}: {line}");
        if (lines.Count > most)
            Say($"{kind}: and {lines.Count - most:N0} more.");
    }
}
