using System.Text.RegularExpressions;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>Works out what a series is from its label and its file's name, as publishers write them.</summary>
internal static partial class SeriesNames
{
    // FRED names a rate DEX, then the country whose currency it is quoted in, then the country of which it is one unit.
    private static readonly Dictionary<string, string> FredCountries =
        ("US=USD EU=EUR UK=GBP JP=JPY CA=CAD SZ=CHF CH=CNY AL=AUD NZ=NZD MX=MXN KO=KRW IN=INR "
            + "BZ=BRL SF=ZAR SD=SEK NO=NOK DN=DKK SI=SGD HK=HKD TA=TWD TH=THB MA=MYR SL=LKR")
        .Split(' ')
        .ToDictionary(entry => entry[..2], entry => entry[3..]);

    /// <summary>The name of a file's only series. A browser's second download, <c>AAPL (1)</c>, is of the same one.</summary>
    public static string OfFile(string stem) => Copy().Replace(stem, "");

    /// <summary>The number that a browser gave a later download of a file, or 0.</summary>
    public static int CopyNumber(string stem) =>
        Copy().Match(stem) is { Success: true } copy ? int.Parse(copy.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 0;

    /// <summary>How many units an exchange rate is quoted for: 100 in <c>100JPYCHF</c> and <c>JPY/CHF (per 100)</c>, and otherwise 1.</summary>
    public static int Units(string label) =>
        Hundreds().Match(label) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 1;

    /// <summary>Yahoo's marks are dropped: <c>^GSPC</c> is <c>GSPC</c>, and <c>EURUSD=X</c> is <c>EURUSD</c>.</summary>
    public static string Price(string label)
    {
        var name = NameForms.Composed(label).Trim().TrimStart('^');
        return IsYahooPair(name) ? name[..^2] : name;
    }

    /// <summary>A name without what a download adds to it: <c>HistoricalData_AAPL</c> is <c>AAPL</c>.</summary>
    public static string Short(string name) => Price(Additions().Replace(WithoutUnit(name), ""));

    /// <summary>Whether it is FRED's name for a spread or a real yield, or the Bundesbank's for a curve's parameter. Those have no splits.</summary>
    public static bool IsYield(string name) => name is ['B', 'A', 'M', 'L', _, _, ..] or ['D', 'F', 'I', 'I', _, ..] or ['B', 'B', 'S', 'I', 'S', '.', ..];

    /// <summary>The pair, such as <c>EURUSD</c>, or null.</summary>
    /// <param name="perEuro">Whether a lone currency is its units per euro, as the ECB publishes it.</param>
    public static string? Pair(string label, bool perEuro)
    {
        var pair = string.Concat(Short(Hundreds().Replace(label, "")).Where(letter => letter is not ('/' or '_' or '-' or ' ' or '.'))).ToUpperInvariant();
        if (pair is ['D', 'E', 'X', _, _, _, _] && FredCountries.TryGetValue(pair[3..5], out var quote) && FredCountries.TryGetValue(pair[5..], out var unit))
            return unit + quote;

        // The Bank of Canada writes FXUSDCAD.
        if (pair is ['F', 'X', _, _, _, _, _, _])
            pair = pair[2..];
        if (pair.Length == 3 && IsYahooPair(label.Trim()))
            pair = "USD" + pair;
        else if (pair.Length == 3 && perEuro)
            pair = "EUR" + pair;
        return MarketData.Pair(pair) is null ? null : pair;
    }

    /// <summary>A rate's currency and tenor, where its label or its file's path gives them, and whether it is one of the US Treasury's par yields.</summary>
    /// <param name="path">Within the curves folder.</param>
    public static (Currency? Currency, Tenor? Tenor, bool IsTreasury) Vertex(string label, string path, bool mayBeTreasury)
    {
        if (Fred().Match(label) is { Success: true } fred)
            return (Currency.Parse("USD"), Tenor.TryParse(fred.Groups[1].Value + (fred.Groups[2].Success ? "M" : "Y")), true);
        if (CurvePoint.Of(FactorId.Of(SeriesKind.Rate, label).Subject) is { Currency: { } own } point)
            return (own, point.Tenor, false);
        if (EcbSpot().Match(label) is { Success: true } ecb)
            return (Currency.Parse("EUR"), Tenor.TryParse(ecb.Groups[1].Value), false);

        var (currency, tenor) = Split(label);
        if (tenor is null)
            (currency, tenor) = Split(Path.GetFileNameWithoutExtension(path));
        currency ??= CurrencyIn(path);
        var isTreasury = mayBeTreasury && TreasuryHeading().IsMatch(label) && currency?.Code is null or "USD";
        return (isTreasury ? Currency.Parse("USD") : currency, tenor, isTreasury);
    }

    public static bool IsRealYield(string label) => label.StartsWith("DFII", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The name of a currency's second curve: from a heading such as <c>USD-AGENCY:5Y</c>, or a benchmark in its path, as in <c>USD-SOFR.csv</c>.
    /// </summary>
    public static string? SecondCurve(string label, string path)
    {
        if (CurvePoint.Of(FactorId.Of(SeriesKind.Rate, label).Subject) is { Currency: not null } point)
            return point.Curve.Split('-', 2) is [_, [_, ..] name] ? name.ToUpperInvariant() : null;
        return Benchmark().Match(path) is { Success: true } benchmark ? benchmark.Value.ToUpperInvariant() : null;
    }

    /// <summary>A heading that is only a tenor, or a tenor and a strike as in <c>3M 90%</c>, in the form <c>3M</c> or <c>3M:90</c>.</summary>
    public static string? Point(string label, bool hasStrikes)
    {
        if (Tenor.TryParse(label) is { } alone)
            return alone.Name;
        if (!hasStrikes || TenorAndStrike().Match(label) is not { Success: true } match || Tenor.TryParse(match.Groups[1].Value) is not { } tenor)
            return null;
        var strike = match.Groups[2].Success ? double.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture) : 100;
        return string.Create(CultureInfo.InvariantCulture, $"{tenor}:{strike}");
    }

    /// <summary>
    /// Others head their columns as the Treasury does. A tenor that it doesn't publish, or a file that says it has zero rates, tells them apart.
    /// </summary>
    public static bool MayBeTreasury(IEnumerable<string> labels, string path) => labels.All(TreasuryHeading().IsMatch) && !ZeroRates().IsMatch(path);

    private static string WithoutUnit(string name) =>
        name.IndexOfAny(['(', '[']) is > 0 and var bracket && CurrencyCodes.Of(AmountHeading.InBrackets(name)) is not null ? name[..bracket].TrimEnd() : name;

    private static bool IsYahooPair(string name) => name.EndsWith("=X", StringComparison.OrdinalIgnoreCase);

    // The file's name comes first, and then the folders above it.
    private static Currency? CurrencyIn(string path)
    {
        var match = path.Split('/').Select(part => Leading().Match(part)).LastOrDefault(match => match.Success);
        return match is null ? null : Currency.TryParse(match.Groups[1].Value);
    }

    private static (Currency?, Tenor?) Split(string text)
    {
        if (Tenor.TryParse(text) is { } tenor)
            return (null, tenor);
        var match = CurrencyAndTenor().Match(text);
        return match.Success ? (Currency.TryParse(match.Groups[1].Value), Tenor.TryParse(match.Groups[2].Value)) : (null, null);
    }

    [GeneratedRegex(
        @"^HistoricalData_|^daily_(adjusted_)?|^Quote-Equity-|"
        + @"(-EQ-[0-9].*|_HistoricalData|\.us| - Données Historiques| - Historische Daten| Stock Price History| Historical Data|"
        + @"(_us)?_d|[-_ ]daily| (\w\w )?Equity| Index| Curncy| Comdty)?( ?\([0-9]+\))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Additions();

    [GeneratedRegex(@"(?<=\S) ?\(([0-9]{1,2})\)$")]
    private static partial Regex Copy();

    [GeneratedRegex(@"[(\[]?(?:per |x)?(?<![0-9])(10{2,4})(?![0-9])(?: units?)?[)\]]?", RegexOptions.IgnoreCase)]
    private static partial Regex Hundreds();

    [GeneratedRegex(@"^(?:DGS|DFII)([0-9]{1,2})(MO)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Fred();

    [GeneratedRegex(@"YC\.B\.U2\.EUR\..*\.SR_([0-9]+[MY])\)?$")]
    private static partial Regex EcbSpot();

    [GeneratedRegex(@"^(([1-46]|1\.5) (Mo|Month)|([12357]|[123]0) Yr)$", RegexOptions.IgnoreCase)]
    private static partial Regex TreasuryHeading();

    [GeneratedRegex("(?<![A-Z])(SOFR|OIS|ESTR|EONIA|EURIBOR|SONIA|SARON|TONAR?|CORRA|AONIA|LIBOR|SWAP)(?![A-Z])", RegexOptions.IgnoreCase)]
    private static partial Regex Benchmark();

    [GeneratedRegex(@"^(.+?[a-z])[ :_/-]+(?:([0-9]{1,4}(?:\.[0-9]+)?) ?%?|ATM)$", RegexOptions.IgnoreCase)]
    private static partial Regex TenorAndStrike();

    [GeneratedRegex("zero|spot", RegexOptions.IgnoreCase)]
    private static partial Regex ZeroRates();

    [GeneratedRegex(@"^(?:RATE:)?([A-Za-z]{3})[-_: ]?([0-9].*)$", RegexOptions.IgnoreCase)]
    private static partial Regex CurrencyAndTenor();

    // Three capitals that start a name, or three letters that are the whole of it.
    [GeneratedRegex(@"^([A-Z]{3}(?![A-Za-z])|[A-Za-z]{3}(?=$|\.[a-zA-Z]+$))")]
    private static partial Regex Leading();
}
