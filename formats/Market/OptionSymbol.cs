using System.Text.RegularExpressions;

namespace RiskGrid.Formats.Market;

/// <summary>The terms in a listed option's symbol, or in a broker's description of it.</summary>
internal sealed partial record OptionSymbol(string Root, DateOnly Expiry, OptionRight Right, double Strike)
{
    private const string RootPart = @"(?<root>[$^.]?[A-Z]{1,6}[0-9]?([./][A-Z])?)";
    private const string RightPart = "(?<right>C|P|CALL|PUT)";
    private const string StrikePart = @"\$?(?<strike>[0-9][0-9,]{0,8}(\.[0-9]{1,4})?)";
    private const string DatePart =
        "(?<date>[0-9]{1,2}/[0-9]{1,2}/[0-9]{2,4}|[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2} ?[A-Z]{3} ?[0-9]{2,4}|[A-Z]{3} ?[0-9]{1,2},? ?'?[0-9]{2,4})";

    private const RegexOptions Words = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    // Brokers of listed options write the month first.
    private static readonly string[] DateForms =
        ["M/d/yy", "M/d/yyyy", "yyyy-MM-dd", "dMMMyy", "dMMMyyyy", "d MMM yy", "d MMM yyyy", "MMM d yy", "MMM d yyyy", "MMMd yy"];

    // Options on these indices are European. Each has the names that its prices go by.
    private static readonly Dictionary<string, string[]> Indices = new()
    {
        ["SPX"] = ["SPX", "GSPC", "SP500"],
        ["SPXW"] = ["SPX", "GSPC", "SP500"],
        ["NDX"] = ["NDX"],
        ["NDXP"] = ["NDX"],
        ["RUT"] = ["RUT"],
        ["RUTW"] = ["RUT"],
        ["XSP"] = ["XSP"],
        ["XEO"] = ["XEO", "OEX"],
        ["DJX"] = ["DJX"],
    };

    /// <summary>Units of the underlying in one contract.</summary>
    public double Multiplier { get; init; } = 100;

    /// <summary>As the Options Clearing Corporation writes it, without spaces: <c>SPY231117P00450000</c>.</summary>
    public string Id => string.Create(CultureInfo.InvariantCulture, $"{Root}{Expiry:yyMMdd}{(Right == OptionRight.Call ? 'C' : 'P')}{Strike * 1000:00000000}");

    public bool IsAmerican => !Indices.ContainsKey(Root);

    /// <summary>What its underlying may be called.</summary>
    public string[] Underlyings => Indices.GetValueOrDefault(Root, [Root]);

    /// <summary>Why its symbol is not enough to value it, if it is not.</summary>
    public string? Objection => Root switch
    {
        "VIX" or "VIXW" => "an option on a volatility index",
        _ when char.IsAsciiDigit(Root[^1]) => $"an adjusted option{LeftOutHolding.WithoutTerms}",
        _ => null,
    };

    public static OptionSymbol? Parse(string? text)
    {
        if (text is not { Length: > 8 and < 200 })
            return null;
        if (Listed().Match(text) is { Success: true } listed)
        {
            var digits = listed.Groups["strike"].Value;
            return Of(listed, ["yyMMdd"], digits.Length == 8 && !digits.Contains('.') ? 1000 : 1);
        }

        Regex[] forms = [DateFirst(), RightFirst(), StrikeFirst(), InBrackets()];
        var described = forms.Select(form => form.Match(text)).FirstOrDefault(match => match.Success);
        return described is null ? null : Of(described, DateForms, 1);
    }

    private static OptionSymbol? Of(Match match, string[] dateForms, double perUnit)
    {
        var date = match.Groups["date"].Value.Replace(",", "").Replace(" '", " ").Replace('\'', ' ');
        var strike = double.Parse(match.Groups["strike"].Value.Replace(",", ""), CultureInfo.InvariantCulture) / perUnit;
        if (!DateOnly.TryParseExact(date, dateForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var expiry) || strike == 0)
            return null;
        var root = match.Groups["root"].Value.TrimStart('$', '^', '.').Replace(".", "").Replace("/", "").ToUpperInvariant();
        var right = char.ToUpperInvariant(match.Groups["right"].Value[0]) == 'C' ? OptionRight.Call : OptionRight.Put;
        var shares = match.Groups["shares"];
        return new(root, expiry, right, strike) { Multiplier = shares.Success ? double.Parse(shares.Value, CultureInfo.InvariantCulture) : 100 };
    }

    // SPY231117P00450000, SPY   231117P00450000 and -SPY231117P450
    [GeneratedRegex($@"^(-|O:)?{RootPart} *(?<date>[0-9]{{6}})(?<right>[CP])(?<strike>[0-9]{{1,8}}(\.[0-9]{{1,3}})?)$", Words)]
    private static partial Regex Listed();

    // SPY 11/17/2023 450.00 P, SPY 17NOV23 450 P and SPY Nov 17 '23 $450 Put
    [GeneratedRegex($"^{RootPart} +{DatePart} +{StrikePart} ?{RightPart}$", Words)]
    private static partial Regex DateFirst();

    // SPY 11/17/2023 Put $450.00 and SPY US 11/17/23 P450 Equity
    [GeneratedRegex($"^{RootPart}( US)? +{DatePart} +{RightPart} ?{StrikePart}( (Equity|Index))?$", Words)]
    private static partial Regex RightFirst();

    // SPY $450 Put 11/17/2023
    [GeneratedRegex($"^{RootPart} +{StrikePart} +{RightPart} +{DatePart}$", Words)]
    private static partial Regex StrikeFirst();

    // PUT (SPY) SPDR S&P 500 ETF NOV 17 23 $450 (100 SHS)
    [GeneratedRegex($@"^{RightPart} \({RootPart}\).*(?<date>[A-Z]{{3}} [0-9]{{1,2}} [0-9]{{2}}) {StrikePart}( \((?<shares>[1-9][0-9]{{0,4}}) SHS\))?$", Words)]
    private static partial Regex InBrackets();
}
