using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Cli.Verbs;

/// <summary>The options that settle what a file's own values leave open.</summary>
internal sealed class ReadingOptions(Verb verb)
{
    public Option<string?> DateOrder { get; } = verb.Choice<DateOrder>("--date-order", "The order of day and month, for a file whose dates don't show it");

    public Option<string?> Decimal { get; } = verb.Choice<DecimalMark>("--decimal", "The decimal mark, for a file whose numbers don't show it");

    public Option<string?> Encoding { get; } = verb.Value("--encoding", "NAME", "The code page of text that is not Unicode [default: windows-1252]");

    public ReadSettings Read(Arguments given) => new(
        given.Choice<DateOrder>(DateOrder),
        given.Parse(Decimal, ReadSettings.ParseDecimal),
        Encoding: given[Encoding] is { } name ? given.Problems.Try(() => TextDecoder.Named(name, new Place(Encoding.Name))) : null);
}
