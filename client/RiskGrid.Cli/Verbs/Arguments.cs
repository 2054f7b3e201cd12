using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Cli.Verbs;

/// <summary>The values that a user gave. It gathers every fault in them, to be reported at once.</summary>
internal sealed partial class Arguments(ParseResult parsed)
{
    public ProblemList Problems { get; } = new();

    public string? this[Argument<string?> argument] => parsed.GetValue(argument);

    /// <summary>Null also for an option that this command doesn't have.</summary>
    public string? this[Option<string?>? option] => option is null ? null : parsed.GetValue(option);

    public bool this[Option<bool>? option] => option is not null && parsed.GetValue(option);

    public string[] this[Option<string[]> option] => parsed.GetValue(option) ?? [];

    /// <summary>An amount such as <c>-2000000</c>, <c>-2,000,000</c>, <c>-2e6</c> or <c>-2m</c>.</summary>
    public static double Number(string text, Place place)
    {
        var (digits, power) = text.Trim().ToLowerInvariant() switch
        {
            [.. var start, 'k'] => (start, "e3"),
            [.. var start, 'm'] => (start, "e6"),
            [.. var start, 'b', 'n'] => (start, "e9"),
            _ => (text.Trim(), ""),
        };
        var number = text.Contains('%') ? null : NumberText.Parse(digits, DecimalMark.Point);

        // Scaled as text, since 1.1 × 1000 is not exactly 1,100.
        return number is { } read
            && double.TryParse(string.Create(CultureInfo.InvariantCulture, $"{read}{power}"), CultureInfo.InvariantCulture, out var scaled)
            ? scaled
            : throw new InputException(place, $"\"{text}\" is not a number. Write it like -1000, 5k or 1.5m.");
    }

    /// <summary>A word as a shell needs it.</summary>
    public static string Quoted(string word)
    {
        if (Plain().IsMatch(word))
            return word;
        return word.AsSpan().ContainsAny("\"$`\\!") ? $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'" : $"\"{word}\"";
    }

    public T? Parse<T>(Option<string?>? option, Func<string, Place, T> parse) where T : struct =>
        this[option] is { } text ? Problems.Try<T?>(() => parse(text, new Place(option!.Name))) : null;

    public DateOnly? Date(Option<string?>? option) => Parse(option, DateText.Unambiguous);

    public double? Number(Option<string?> option) => Parse(option, Number);

    /// <summary>From <c>40%</c> or <c>0.4</c>.</summary>
    public double? Share(Option<string?> option) => Parse(option, Share);

    public static double Share(string text, Place place) => text.EndsWith('%') ? Number(text[..^1], place) / 100 : Number(text, place);

    public int? Whole(Option<string?>? option) => Parse(option, (text, place) =>
    {
        var number = Number(text, place);
        return number == (int)number ? (int)number : throw new InputException(place, $"\"{text}\" is not a whole number.");
    });

    public T? Choice<T>(Option<string?>? option) where T : struct, Enum => Parse(option, Keyword.Parse<T>);

    /// <summary>Names from an option that repeats, or lists them with commas.</summary>
    public string[] Names(Option<string[]> option) =>
        [.. this[option].SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

    /// <summary>The values of an option that is written <c>NAME=VALUE</c>.</summary>
    /// <param name="merge">Joins two values for one name. Without it, that is a fault.</param>
    public Dictionary<string, T> Pairs<T>(
        Option<string[]> option, string example, Func<string, string, Place, T> parse, Func<T, T, T>? merge = null, IEnumerable<string>? texts = null)
    {
        var pairs = new Dictionary<string, T>();
        var place = new Place(option.Name);
        foreach (var text in texts ?? this[option])
        {
            Problems.Try(() =>
            {
                var split = text.LastIndexOf('=');
                if (split <= 0)
                    throw new InputException(place, $"\"{text}\" needs a name and a value, as in {option.Name} {example}.");
                var name = text[..split].Trim();
                var value = parse(name, text[(split + 1)..], place);
                if (pairs.TryAdd(name, value))
                    return;
                if (merge is null)
                    throw new InputException(place, $"{name} is given twice. Keep one.");
                pairs[name] = merge(pairs[name], value);
            });
        }

        return pairs;
    }

    /// <summary>Some options as they were given, to be repeated in a command that is suggested.</summary>
    public string Repeat(params IEnumerable<Option<string?>?> options) =>
        string.Concat(options.Where(option => this[option] is not null).Select(option => $" {option!.Name} {Quoted(this[option]!)}"));

    [GeneratedRegex(@"^[\w@%+=:,./-]+$")]
    private static partial Regex Plain();
}
