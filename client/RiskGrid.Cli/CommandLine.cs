using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using RiskGrid.Analytics.Problems;
using RiskGrid.Cli.Verbs;

namespace RiskGrid.Cli;

/// <summary>The <c>riskgrid</c> command. It turns every failure into a message and an exit code.</summary>
internal static class CommandLine
{
    public static async Task<int> Run(string[] arguments, Terminal terminal, CancellationToken cancellation = default)
    {
        var root = new RootCommand("Value at Risk and Expected Shortfall for a firm's portfolios. To see it at work: riskgrid demo");
        var jobs = Jobs();
        foreach (var verb in jobs.SelectMany(job => job.Verbs))
        {
            verb.Command.SetAction(async (parsed, token) => (int)await Guarded(() => verb.Execute(new(parsed), terminal, token), terminal));
            root.Add(verb.Command);
        }

        if (arguments is [] or ["--help" or "-h" or "-?"])
        {
            WriteHelp(root, jobs, terminal.Output);
            return (int)ExitCode.Done;
        }

        var result = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
        if (Faults(result) is [_, ..] faults)
        {
            terminal.Fail(faults);
            return (int)ExitCode.BadInput;
        }

        var configuration = new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Errors,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
        };
        return await result.InvokeAsync(configuration, cancellation);
    }

    private static (string Name, Verb[] Verbs)[] Jobs() =>
    [
        ("Start", [new DemoVerb(), new CheckVerb(), new ModelsVerb()]),
        ("Measure risk", [new RunVerb(), new PriceVerb(), new GreeksVerb(), new StressVerb(), new ExplainVerb(), new CorrelationsVerb()]),
        ("Trade and hedge", [new WhatIfVerb(), new HedgeVerb(), new ReplayVerb()]),
        ("Test models and meet rules", [new BacktestVerb(), new ValidateVerb(), new FundVerb(), new FrtbVerb(), new CapitalVerb()]),
        ("Keep a book on a server", [new LoadVerb(), new UpdateVerb(), new RemoveVerb(), new LimitVerb(), new ScenariosVerb(), new ScheduleVerb()]),
        ("Read its record", [new HistoryVerb(), new BreachesVerb(), new TradesVerb(), new VersionsVerb(), new ExportVerb()]),
        ("Run a server", [new ServeVerb(), new KeyVerb(), new BackupVerb(), new RestoreVerb(), new ArchiveVerb(), new DeleteVerb()]),
    ];

    private static void WriteHelp(RootCommand root, (string Name, Verb[] Verbs)[] jobs, TextWriter output)
    {
        output.WriteLine($"{root.Description}\n\nUsage: riskgrid COMMAND [options]. COMMAND --help lists its options, and --version gives the version.");
        foreach (var (name, verbs) in jobs)
        {
            output.WriteLine($"\n{name}:");
            foreach (var command in verbs.Select(verb => verb.Command))
                output.WriteLine($"  {command.Name,-14}{command.Description}");
        }
    }

    private static List<string> Faults(ParseResult result)
    {
        var command = result.CommandResult.Command;
        var help = $"See riskgrid {(command is RootCommand ? "" : command.Name + " ")}--help.";
        if (result.Action is not (ParseErrorAction or AsynchronousCommandLineAction))
            return [];
        if (command is RootCommand && result.UnmatchedTokens is [[not '-', ..] word, ..])
            return [$"no command \"{word}\". {Spelling.Remedy(word, command.Subcommands.Select(known => known.Name))}"];

        // A mistyped option can be taken for the book's name, and would then be reported as a missing folder.
        var stray = result.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Concat(result.UnmatchedTokens);
        List<string> unknown = [.. stray.Where(token => token is ['-', not (>= '0' and <= '9'), ..]).Select(token => token.Split('=')[0])
            .Select(option => $"no option \"{option}\". {Spelling.Remedy(option, command.Options.Select(known => known.Name), help)}")];
        return unknown.Count > 0 ? unknown : [.. result.Errors.Select(error => $"{error.Message} {help}")];
    }

    private static async Task<ExitCode> Guarded(Func<Task<ExitCode>> execute, Terminal terminal)
    {
        try
        {
            return await execute();
        }
        catch (InputException refusal)
        {
            terminal.Fail([.. refusal.Problems.Select(problem => problem.ToString())]);
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("Cancelled.");
            return ExitCode.Interrupted;
        }
        catch (Exception failure)
        {
            terminal.Fail(failure is ComputationException or UnavailableException or IOException
                ? failure.Message
                : $"RiskGrid has a fault of its own ({failure.GetType().Name}: {failure.Message}). Please report it, with RISKGRID_DEBUG=1 set.");
            if (Environment.GetEnvironmentVariable("RISKGRID_DEBUG") is not null)
                terminal.Errors.WriteLine(failure);
            return ExitCode.ComputationFailed;
        }
    }
}
