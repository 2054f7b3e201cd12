using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>A price series that a name leads to.</summary>
/// <param name="IsSpeltOtherwise">Whether it is only nearly of that name, so that the user should be told.</param>
internal sealed record PriceMatch(FoundSeries Found, bool IsSpeltOtherwise)
{
    public string Id => Found.Series.Id;
}

/// <summary>Finds a market's prices by the names that holdings go by.</summary>
internal sealed partial class PriceFinder
{
    // What Yahoo and Reuters put after a ticker for the exchanges that trade in each currency.
    private static readonly Dictionary<string, string[]> Suffixes = string.Join(
            ' ',
            "EUR=DE,F,PA,AS,MI,MC,BR,LS,VI,HE,IR,AT GBP=L CHF=SW,S JPY=T HKD=HK CAD=TO,V AUD=AX NZD=NZ SEK=ST NOK=OL DKK=CO SGD=SI KRW=KS,KQ TWD=TW,TWO",
            "INR=NS,BO CNY=SS,SZ BRL=SA MXN=MX ZAR=JO ILS=TA PLN=WA THB=BK IDR=JK MYR=KL TRY=IS SAR=SR")
        .Split(' ').ToDictionary(entry => entry[..3], entry => entry[4..].Split(','));

    private readonly List<FoundSeries> prices;
    private readonly Dictionary<string, FoundSeries> byKey;
    private readonly Lazy<ILookup<string, FoundSeries>> byShortName, byLooseName, byFileName;

    public PriceFinder(MarketFolder market)
    {
        prices = market.Series.FindAll(found => found.Series.Kind == SeriesKind.Price);
        byKey = prices.ToDictionary(found => Series.Key(found.Series.Id));
        byShortName = new(() => prices.ToLookup(found => Series.Key(SeriesNames.Short(found.Series.Id))));
        byLooseName = new(() => prices.ToLookup(found => NameForms.Loose(SeriesNames.Short(found.Series.Id))));
        byFileName = new(() => prices.Where(found => found.FileName is not null).ToLookup(found => Series.Key(SeriesNames.Short(found.FileName!))));
    }

    public IEnumerable<string> Names => prices.Select(found => SeriesNames.Short(found.Series.Id));

    /// <summary>The series of that name, also with what a download adds to it.</summary>
    public PriceMatch? Exact(string name) =>
        (byKey.GetValueOrDefault(Series.Key(name)) ?? byShortName.Value[Series.Key(name)].FirstOrDefault()) is { } found ? new(found, false) : null;

    /// <summary>That, or the only one that differs in the mark before a class of shares, or that is alone in a file of that name.</summary>
    /// <remarks>A mark of an American exchange doesn't count, as in <c>AAPL US</c> and <c>AAPL:xnas</c>.</remarks>
    public PriceMatch? Find(string name) =>
        Exact(name) ?? Only(byLooseName.Value[NameForms.Loose(AmericanExchange().Replace(name, ""))]) ?? Only(byFileName.Value[Series.Key(name)]);

    /// <summary>The series of a ticker on the exchanges that trade in a currency: <c>7203.T</c> for 7203 in yen.</summary>
    public IEnumerable<PriceMatch> OnExchanges(string ticker, Currency? currency)
    {
        var stem = OtherExchange().Replace(ticker, "").TrimEnd('.').Replace(' ', '-').Replace('.', '-');
        var padded = stem.All(char.IsAsciiDigit) ? stem.PadLeft(4, '0') : stem;
        var suffixes = currency is null ? [] : Suffixes.GetValueOrDefault(currency.Value.Major.Code, []);
        return suffixes.Select(suffix => Exact($"{padded}.{suffix}")).OfType<PriceMatch>().Select(match => match with { IsSpeltOtherwise = true });
    }

    /// <summary>The series that are alone in a file whose name has one of these as a word.</summary>
    public IEnumerable<FoundSeries> InFilesNamedLike(IEnumerable<string> names)
    {
        var wanted = names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        return prices.Where(found => found.FileName?.Split(' ', '_', '-', '.').Any(wanted.Contains) == true);
    }

    private static PriceMatch? Only(IEnumerable<FoundSeries> found) => found.ToList() is [var only] ? new(only, true) : null;

    [GeneratedRegex(@"^(nasdaq|nyse|amex|arca):|(:(xnas|xnys|arcx|xase|us)|[ .]U[SNWQ]( Equity)?|\.(OQ|O|N))$", RegexOptions.IgnoreCase)]
    private static partial Regex AmericanExchange();

    [GeneratedRegex(@"(:[a-z]{4}| [A-Z]{2}( Equity)?)$")]
    private static partial Regex OtherExchange();
}
