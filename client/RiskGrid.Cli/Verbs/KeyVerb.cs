using System.Text.RegularExpressions;
using RiskGrid.Cli.Views;
using RiskGrid.Silo.Security;

namespace RiskGrid.Cli.Verbs;

/// <summary><c>riskgrid key</c>: makes an API key, and the setting that lets a server recognise it.</summary>
internal sealed partial class KeyVerb : Verb
{
    private readonly Argument<string?> name;
    private readonly Option<string[]> roles;
    private readonly Option<string?> expires, format;

    public KeyVerb()
        : base("key", "Makes an API key for a server")
    {
        name = Argument("NAME", "Whose it is, as the history of changes will name them");
        roles = Values("--role", "BOOK:ROLE", "reader, trader, limits or writer, as in firm:writer, '*:reader' or 'firm/Euro Rates:trader'. Repeats");
        roles.Required = true;
        expires = Value("--expires", "DATE", "The first day, in UTC, on which it no longer works");
        format = Value("--format", "table|json", "How it is printed [default: table]");
    }

    public override Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var holder = given[name]!;
        var granted = string.Join(' ', given[roles].SelectMany(role => role.Contains('/') ? [Escaped(role)] : role.Split(',', StringSplitOptions.TrimEntries)));
        var until = given.Date(expires);
        var chosen = given.Choice<OutputFormat>(format);
        if (!Holder().IsMatch(holder))
            given.Problems.Add(new Place("NAME"), "write letters and digits only, since it becomes part of an environment variable's name.");
        if (!Roles().IsMatch(granted))
        {
            given.Problems.Add(
                new Place("--role"),
                "write a book's name or *, a colon, and reader, trader, limits or writer, as in firm:writer. For one portfolio, write firm/Rates:trader.");
        }

        given.Problems.ThrowIfAny();

        var key = Access.NewKey();
        var prefix = $"RiskGrid__Security__ApiKeys__{holder}__";
        var settings = new Dictionary<string, string> { [$"{prefix}Hash"] = Convert.ToHexStringLower(Access.Hash(key)), [$"{prefix}Roles"] = granted };
        if (until is not null)
            settings[$"{prefix}Expires"] = $"{until:O}T00:00:00Z";
        if (chosen == OutputFormat.Json)
        {
            OutputOptions.WriteJson(new { key, settings }, terminal);
            return Task.FromResult(ExitCode.Done);
        }

        var screen = new Screen(terminal);
        screen.Heading($"Give this to {holder}. It is shown only now:");
        screen.Line($"  export RISKGRID_TOKEN={key}");
        screen.Heading("Set these for the server, which keeps only the hash:");
        foreach (var (setting, value) in settings)
            screen.Line($"  export {setting}={Arguments.Quoted(value)}");
        return Task.FromResult(ExitCode.Done);
    }

    private static string Escaped(string role)
    {
        var start = role.IndexOf('/', StringComparison.Ordinal) + 1;
        var end = Math.Max(role.LastIndexOf(':'), start);
        return role[..start] + Uri.EscapeDataString(role[start..end]) + role[end..];
    }

    [GeneratedRegex("^[A-Za-z0-9]{1,64}$")]
    private static partial Regex Holder();

    [GeneratedRegex(Access.RolesPattern)]
    private static partial Regex Roles();
}
