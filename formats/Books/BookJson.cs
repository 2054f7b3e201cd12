using System.Text.Json;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>A book's optional settings file.</summary>
internal sealed record BookJson
{
    /// <summary>In place of an instrument's id, for the proxy of all that have no other.</summary>
    public const string AllOthers = "*";

    private const string Name = "book.json";

    private static readonly string[] ReadingKeys = ["dateOrder", "decimal", "curve", "encoding"];
    private static readonly string[] Keys =
    [
        "baseCurrency", "market", "asOf", "model", "confidence", "mapping", "description", "calendar", "proxy", "spread", "volatility", "sizeBy", "columns",
        "files", "limits", "scenarios", "notes", .. ReadingKeys,
    ];

    private static readonly JsonSerializerOptions Strict = new(RiskJson.Options)
    {
        UnmappedMemberHandling = System.Text.Json.Serialization.JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public Currency? BaseCurrency { get; private set; }

    public string? Market { get; private set; }

    public (string Name, Place Place)? Spread { get; private set; }

    public (string Name, Place Place)? Volatility { get; private set; }

    public SizeBy? SizeBy { get; private set; }

    /// <summary>By the key of an instrument's id.</summary>
    public Dictionary<string, string> Proxies { get; } = [];

    public ColumnMap Columns { get; } = new();

    /// <summary>With a stand-in for the base currency, which may only be known once the instruments are.</summary>
    public BookSettings Settings { get; private set; } = new() { BaseCurrency = default };

    private ReadSettings Reading { get; set; } = new();

    private List<(string Path, ReadSettings Settings)> Files { get; } = [];

    public static BookJson Read(FileTree tree, ProblemList problems)
    {
        var json = new BookJson();
        if (tree.List(".", deep: false)?.Find(file => file.Path.Equals(Name, StringComparison.OrdinalIgnoreCase)) is not { } file)
            return json;
        var text = TextDecoder.Decode(file.Read(), new Place(Name)).Text;
        try
        {
            using var document = JsonDocument.Parse(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            foreach (var (key, value, place) in Entries(document.RootElement, Keys, text, problems))
                problems.Try(() => json.Set(key, value, place, text, problems));
        }
        catch (JsonException failure)
        {
            throw new InputException(
                new Place(Name, (int?)failure.LineNumber + 1),
                "it is not valid JSON here. Check the quotation marks and commas, and write paths with / instead of \\.");
        }

        return json;
    }

    /// <summary>A file's own settings, then the flags, then the book's.</summary>
    public ReadSettings For(string path, ReadSettings flags)
    {
        var own = Files.Find(file => $"/{path}".EndsWith($"/{file.Path}", StringComparison.OrdinalIgnoreCase)).Settings ?? new();
        return own.Or(flags).Or(Reading);
    }

    private static IEnumerable<(string Key, JsonElement Value, Place Place)> Entries(JsonElement element, string[]? keys, string text, ProblemList problems)
    {
        if (element.ValueKind != JsonValueKind.Object)
            throw new InputException(new Place(Name), "settings go between braces, as in { \"baseCurrency\": \"EUR\" }.");
        HashSet<string> seen = [];
        foreach (var property in element.EnumerateObject())
        {
            var offset = Math.Max(text.IndexOf($"\"{property.Name}\"", StringComparison.Ordinal), 0);
            var place = new Place(Name, 1 + text.AsSpan(0, offset).Count('\n'));
            var key = keys is null ? property.Name : Array.Find(keys, known => Heading.Key(known) == Heading.Key(property.Name));
            if (key is null)
                problems.Add(place, $"no setting \"{property.Name}\". {Spelling.Remedy(property.Name, keys!)}");
            else if (!seen.Add(key))
                problems.Add(place, $"\"{key}\" is set twice. Keep one.");
            else if (property.Value.ValueKind != JsonValueKind.Null)
                yield return (key, property.Value, place);
        }
    }

    private static string Text(string key, JsonElement value, Place place) => value.ValueKind switch
    {
        JsonValueKind.String when value.GetString()!.Trim() is { Length: > 0 } text && !text.Contains('\0') => text,
        JsonValueKind.Number => value.GetRawText(),
        _ => throw new InputException(place, $"\"{key}\" needs some text in quotation marks."),
    };

    // The items are written as they are in the API.
    private static List<T> List<T>(string key, JsonElement value, Place place)
    {
        try
        {
            return value.Deserialize<List<T>>(Strict) is { } items && items.TrueForAll(item => item is not null) ? items : throw new JsonException();
        }
        catch (JsonException failure)
        {
            var fields = Strict.GetTypeInfo(typeof(T)).Properties.Where(field => field.Set is not null && field.Name != "source").Select(field => field.Name);
            throw new InputException(
                place,
                $"\"{key}\" can't be used at {key}{failure.Path?[1..]}: a field there is unknown, missing or of the wrong type. "
                + $"Each item takes {string.Join(", ", fields)}.");
        }
    }

    private static ReadSettings With(ReadSettings settings, string key, string text, Place place) => key switch
    {
        "dateOrder" => settings with { DateOrder = Keyword.Parse<DateOrder>(text, place) },
        "decimal" => settings with { Decimal = ReadSettings.ParseDecimal(text, place) },
        "encoding" => settings with { Encoding = TextDecoder.Named(text, place) },
        _ => settings with { Curve = Keyword.Parse<CurveQuote>(text, place) },
    };

    private void Set(string key, JsonElement value, Place place, string source, ProblemList problems)
    {
        if (key == "files")
            SetFiles(value, source, problems);
        else if (key == "limits")
            Settings = Settings with { Limits = List<RiskLimit>(key, value, place) };
        else if (key == "scenarios")
            Settings = Settings with { Scenarios = List<StressScenario>(key, value, place) };
        else if (key == "notes")
            Settings = Settings with { Notes = List<string>(key, value, place) };
        else if (key == "columns")
            SetColumns(value, source, problems);
        else if (key == "proxy" && value.ValueKind == JsonValueKind.Object)
            SetProxies(value, source, problems);
        else
            Set(key, Text(key, value, place), place);
    }

    private void SetFiles(JsonElement files, string source, ProblemList problems)
    {
        foreach (var (path, own, _) in Entries(files, null, source, problems))
        {
            var settings = new ReadSettings();
            foreach (var entry in Entries(own, ReadingKeys, source, problems))
                settings = With(settings, entry.Key, Text(entry.Key, entry.Value, entry.Place), entry.Place);
            Files.Add((path.Replace('\\', '/'), settings));
        }
    }

    private void SetColumns(JsonElement columns, string source, ProblemList problems)
    {
        foreach (var (role, value, place) in Entries(columns, [.. Keyword.All<ColumnRole>()], source, problems))
        {
            foreach (var heading in value.ValueKind == JsonValueKind.Array && role == "ignore" ? [.. value.EnumerateArray()] : new[] { value })
                Columns.Add(Keyword.Parse<ColumnRole>(role, place), NameForms.Composed(Text(role, heading, place)), place);
        }
    }

    private void SetProxies(JsonElement proxies, string source, ProblemList problems)
    {
        foreach (var (instrument, series, place) in Entries(proxies, null, source, problems))
            Proxies[Series.Key(NameForms.Composed(instrument))] = Text(instrument, series, place);
    }

    private void Set(string key, string text, Place place)
    {
        if (key == "baseCurrency")
            BaseCurrency = Currency.Parse(text, place);
        else if (key == "market")
            Market = text.Replace('\\', '/');
        else if (key == "spread")
            Spread = (text, place);
        else if (key == "volatility")
            Volatility = (text, place);
        else if (key == "sizeBy")
            SizeBy = Keyword.Parse<SizeBy>(text, place);
        else if (key == "proxy")
            Proxies[AllOthers] = text;
        else if (ReadingKeys.Contains(key))
            Reading = With(Reading, key, text, place);

        Settings = key switch
        {
            "asOf" => Settings with { AsOf = DateText.Unambiguous(text, place) },
            "model" => Settings with { Model = ModelCatalogue.Parse(text, place).Name },
            "confidence" => Settings with { Confidence = Confidence.Parse(text, place) },
            "mapping" => Settings with { Mapping = Keyword.Parse<Mapping>(text, place) },
            "calendar" => Settings with { Calendar = Keyword.Parse<CalendarDays>(text, place) },
            "description" => Settings with { Description = text },
            _ => Settings,
        };
    }
}
