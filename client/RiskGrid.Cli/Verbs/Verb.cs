using RiskGrid.Analytics.Problems;

namespace RiskGrid.Cli.Verbs;

/// <summary>One of the program's commands. Making an option with one of its methods also adds it to the command.</summary>
internal abstract class Verb(string name, string description)
{
    public Command Command { get; } = new(name, description);

    public abstract Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation);

    public Argument<string?> Argument(string label, string help, bool required = true)
    {
        var argument = new Argument<string?>(label) { Description = help, Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne };
        Command.Add(argument);
        return argument;
    }

    /// <summary>An option that is given once. Its value is parsed by <see cref="Arguments"/>, so that all faults are reported alike.</summary>
    public Option<string?> Value(string option, string label, string help) => Add(new Option<string?>(option) { HelpName = label, Description = help });

    public Option<string[]> Values(string option, string label, string help) => Add(new Option<string[]>(option) { HelpName = label, Description = help });

    public Option<bool> Flag(string option, string help, params string[] aliases) =>
        Add(new Option<bool>(option, aliases) { Description = help, Arity = ArgumentArity.Zero });

    public Option<string?> Choice<T>(string option, string help) where T : struct, Enum => Value(option, string.Join('|', Keyword.All<T>()), help);

    private T Add<T>(T option) where T : Option
    {
        Command.Add(option);
        return option;
    }
}
