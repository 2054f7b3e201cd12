using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Models.Catalogue;

/// <summary>The options of a model as a user wrote them. It checks each value when read, and refuses any that is left unread.</summary>
internal sealed class ModelOptions
{
    private readonly Dictionary<string, string> given = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> read = new(StringComparer.OrdinalIgnoreCase);
    private readonly ModelFamily family;

    public ModelOptions(ModelFamily family, string text, Place place)
    {
        this.family = family;
        Place = place;
        foreach (var option in Split(text, ','))
        {
            if (option.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, { Length: > 0 } value])
                throw Error($"\"{option}\" has no value. Write options as in qr:lambda=0.96,window=520.");
            if (!family.Options.Any(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
                throw Error($"{family.Name} has no option \"{name}\". {Spelling.Remedy(name, family.Options.Select(known => known.Name))}");
            if (!given.TryAdd(name, value))
                throw Error($"{name} is given twice. Keep one.");
        }
    }

    public Place Place { get; }

    /// <summary>Splits at a separator that stands outside any round brackets.</summary>
    public static List<string> Split(string text, char separator)
    {
        List<string> parts = [];
        int depth = 0, start = 0;
        for (var i = 0; i <= text.Length; i++)
        {
            if (i == text.Length || (text[i] == separator && depth == 0))
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
            else
            {
                depth += text[i] switch { '(' => 1, ')' => -1, _ => 0 };
            }
        }

        return parts.FindAll(part => part.Length > 0);
    }

    public bool Has(string name) => given.ContainsKey(name);

    /// <summary>The value as given, or else the family's default.</summary>
    public string Text(string name)
    {
        read.Add(name);
        return given.GetValueOrDefault(name) ?? family.Options.First(option => option.Name == name).Default;
    }

    /// <param name="otherwise">A default that depends on other options.</param>
    public int Whole(string name, int least, int most, int? otherwise = null)
    {
        if (otherwise is not null && !Has(name))
            return otherwise.Value;
        if (int.TryParse(Text(name), NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most)
            return value;
        throw Error($"{name}={Text(name)} is out of range. Write a whole number from {least} to {most}.");
    }

    public double Number(string name, double above, double below) => Number(name, Text(name), above, below);

    /// <summary>Numbers joined by plus signs.</summary>
    public double[] Numbers(string name, double above, double below) => [.. Text(name).Split('+').Select(part => Number(name, part, above, below))];

    public string Choice(string name, params string[] choices) =>
        Array.Find(choices, choice => choice.Equals(Text(name), StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"{name}={Text(name)} is not a choice for {family.Name}. {Spelling.Remedy(Text(name), choices)}");

    public T Choice<T>(string name) where T : struct, Enum => Keyword.Parse<T>(Choice(name, [.. Keyword.All<T>()]), Place);

    public InputException Error(string message) => new(Place, message);

    public void RefuseUnread()
    {
        if (given.Keys.FirstOrDefault(name => !read.Contains(name)) is { } idle)
            throw Error($"{idle} has no effect with the other options of this {family.Name} model. Remove it, or see riskgrid models.");
    }

    private double Number(string name, string text, double above, double below) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value > above && value < below
            ? value
            : throw Error($"{name}={text} is out of range. Write a number above {above} and below {below}.");
}
