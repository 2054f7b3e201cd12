using RiskGrid.Formats.Books;

namespace RiskGrid.Cli.Verbs;

/// <summary>The options that make a book of some files. A book on a server got them when it was loaded.</summary>
internal sealed class HoldingsOptions(Verb verb)
{
    private readonly Option<string?> market = verb.Value("--market", "DIR", "The market's folder [default: the book's]");
    private readonly Option<string?> proxy = verb.Value("--proxy", "SERIES", "Stands in for prices that start late or are missing");
    private readonly Option<string?> spread = verb.Value("--spread", "SERIES", "The credit spread of the bonds that name none");
    private readonly Option<string?> volatility = verb.Value("--volatility", "SERIES", "Moves the volatility of the options that name no series");
    private readonly Option<string?> chain = verb.Value("--chain", "FILE", "The prices of listed options, beside those in the market's options folder");
    private readonly Option<string?> sizeBy = verb.Choice<SizeBy>("--size-by", "value takes each row's stated market value [default: quantity]");
    private readonly Option<string?> baseCurrency = verb.Value("--base-currency", "CODE", "The currency of the results [default: the book's]");

    private readonly Option<string?> calendar =
        verb.Choice<CalendarDays>("--calendar", "The days that count. shared is those on which all that is held has a close [default: weekdays]");

    public ReadingOptions Reading { get; } = new(verb);

    public Option<string?>[] All => [.. OfBook, Reading.DateOrder, Reading.Decimal, Reading.Encoding];

    private Option<string?>[] OfBook => [market, proxy, spread, volatility, chain, sizeBy, baseCurrency, calendar];

    public BookOptions Read(Arguments given) => new()
    {
        Reading = Reading.Read(given),
        Market = given[market],
        Proxy = given[proxy],
        Spread = given[spread],
        Volatility = given[volatility],
        Chain = given[chain],
        SizeBy = given.Choice<SizeBy>(sizeBy),
        BaseCurrency = given.Parse(baseCurrency, Currency.Parse),
        Calendar = given.Choice<CalendarDays>(calendar),
    };

    /// <summary>Refuses them for a book that is on a server, where they would change nothing.</summary>
    public void RefuseWith(Option<string?> server, Arguments given)
    {
        foreach (var option in OfBook.Where(one => given[one] is not null && given[server] is not null))
            given.Problems.Add(new Place(option.Name), "a book on a server is read already. Pass this to riskgrid load.");
    }
}
