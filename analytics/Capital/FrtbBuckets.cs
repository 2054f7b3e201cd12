using System.Text.RegularExpressions;

namespace RiskGrid.Analytics.Capital;

/// <summary>Finds an instrument's buckets from its columns. Where one is missing or not understood, it takes the cautious bucket and says so.</summary>
/// <param name="assume">Receives each such assumption.</param>
internal sealed class FrtbBuckets(Instrument instrument, FrtbRules rules, Action<string> assume)
{
    public const string SizeTag = "size";

    // The first that fits counts. Each has its bucket for investment-grade credit (MAR21.51) and for a large emerging-market stock (21.72).
    private static readonly (string Words, int Credit, int Equity)[] Sectors =
    [
        ("covered", 8, 4),
        ("development bank", 1, 4),
        ("government.backed (?!non)financ", 3, 4),
        ("professional", 7, 4),
        ("municipal|local (gov|auth)|^agenc|(gov\\w*|federal) agenc|government.(related|backed)|education|public admin", 2, 1),
        ("sovereign|govern|govt|treasur|supranational|central bank", 1, 4),
        ("financ|bank|insur|real estate|reit|broker", 3, 4),
        ("health|pharma|utilit|electric$", 7, 1),
        ("tele|communication", 6, 2),
        ("tech|software", 6, 4),
        ("consumer|transport|retail|support serv", 5, 1),
        ("industrial|capital goods", 4, 2),
        ("material|energy|agricult|manufactur|mining|basic ind", 4, 3),
    ];

    // MAR21.82, in the order in which they are tried.
    private static readonly (string Words, int Bucket)[] Commodities =
    [
        ("coal|uranium", 1), ("grain|corn|wheat|soy|oilseed|palm|rice\\b", 8),
        ("crude|\\boil|wti|brent|gasoline|gas ?oil|diesel", 2), ("power|electric|carbon", 3),
        ("freight", 4), ("non.precious|base metal|copper|alumin|zinc|nickel|steel|iron", 5), ("\\bgas|natgas|lng", 6),
        ("precious|gold|silver|platinum|palladium|xau|xag", 7), ("livestock|dairy|cattle|hog", 9), ("softs|cocoa|coffee|sugar|cotton", 10),
    ];

    // MAR21.75.
    private const string Advanced = "^(advanced|developed|north america|western europe|euro ?(area|zone)|us|usa|united states|canada|mexico|uk|united kingdom|"
        + "norway|sweden|denmark|switzerland|japan|australia|new zealand|singapore|hong kong|germany|france|italy|spain|netherlands|belgium|austria|ireland|"
        + "finland|portugal|greece|luxembourg|slovenia|slovakia|estonia|latvia|lithuania|malta|cyprus|croatia)$";

    /// <summary>Such as BBB, or unrated.</summary>
    public string Grade => field ??= (Column("rating") is { } rating ? rules.Grade(rating) : null) ?? Assumed("unrated", "a rating");

    public bool IsInvestmentGrade => Grade is "AAA" or "AA" or "A" or "BBB" or "exempt";

    /// <summary>Corporate, sovereign or municipal (MAR22.22).</summary>
    public string Obligor => Sector?.Credit switch
    {
        1 => "sovereign",
        2 => "municipal",
        _ => "corporate",
    };

    public string Seniority => Column("seniority")?.ToUpperInvariant() switch
    {
        "SENIOR" => "senior",
        "COVERED" => "covered",
        "SUBORDINATED" or "JUNIOR" or "NON-SENIOR" => "non-senior",
        _ => Sector?.Credit switch
        {
            1 or 2 => "senior",
            8 => "covered",
            _ => Assumed("non-senior", "a seniority"),
        },
    };

    private (int Credit, int Equity)? Sector =>
        Array.Find(Sectors, sector => Fits(Column("sector", "industry"), sector.Words)) is { Words: not null } found ? (found.Credit, found.Equity) : null;

    public string Credit()
    {
        if (BucketOnRow(RiskClass.Credit) is { } given)
            return given;
        if (Sector?.Credit is not { } sector)
            return Assumed("16", "a sector", "credit bucket ");
        var highYield = sector == 8 ? 11 : sector + 8;
        return $"{(IsInvestmentGrade ? sector : highYield)}";
    }

    public string Equity(bool isIndex)
    {
        if (BucketOnRow(RiskClass.Equity) is { } given)
            return given;
        if (Sector is null && !isIndex)
            return Assumed("11", "a sector", "equity bucket ");
        var region = Column("economy", "region", "country", "location");
        var isAdvanced = Fits(region, Advanced);
        if (!isAdvanced && !Fits(region, "emerging"))
            Assumed("an emerging market", "a region that MAR21.75 names");
        if (isIndex)
            return isAdvanced ? "12" : "13";
        if (!IsLarge())
            return isAdvanced ? "10" : "9";
        return $"{Sector!.Value.Equity + (isAdvanced ? 4 : 0)}";
    }

    public string Commodity()
    {
        static string? Named(string? text) => Commodities.Where(one => Fits(text, one.Words)).Select(one => $"{one.Bucket}").FirstOrDefault();
        return BucketOnRow(RiskClass.Commodity) ?? Named(instrument.Asset!.Id) ?? Named(Column("sector")) ?? Assumed("11", "a sector", "commodity bucket ");
    }

    private static bool Fits(string? text, string words) =>
        text is not null && Regex.IsMatch(text, words, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);

    // MAR21.74 draws the line at two billion dollars.
    private bool IsLarge() => Column(SizeTag, "marketCap", "market cap") switch
    {
        var text when double.TryParse(text, NumberStyles.Any, CultureInfo.InvariantCulture, out var dollars) => dollars >= 2e9,
        var text when Fits(text, "^(large|mega|small|micro)") => Fits(text, "^(large|mega)"),
        _ => AssumedSmall(),
    };

    private bool AssumedSmall()
    {
        Assumed("a small company", "a size");
        return false;
    }

    private string? BucketOnRow(RiskClass riskClass) => Column("frtbBucket") switch
    {
        null => null,
        var bucket when rules.Parameters.Of(riskClass)!.Buckets.ContainsKey(bucket) => bucket,
        var bucket => throw new InputException(instrument.At("frtbBucket"), rules.NoSuchBucket(riskClass, bucket)),
    };

    // A derivative's underlying comes first, so that the two share a bucket.
    private string? Column(params string[] names)
    {
        string? Find(Instrument terms) =>
            (terms is Derivative derivative ? Find(derivative.Underlying) : null) ?? names.Select(terms.Tag).FirstOrDefault(tag => tag is not null);
        return Find(instrument)?.Trim();
    }

    private string Assumed(string value, string lacking, string label = "")
    {
        assume($"{label}{value}, for want of {lacking}");
        return value;
    }
}
