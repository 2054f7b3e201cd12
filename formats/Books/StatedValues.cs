using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>What a statement says that its rows are worth, in base currency.</summary>
internal sealed class StatedValues
{
    private static readonly Currency Yen = Currency.Parse("JPY");

    private readonly Statement statement;
    private readonly IReadOnlyDictionary<Security, Listing> listings;
    private readonly Quotes quotes;
    private readonly Currency baseCurrency;
    private readonly Lazy<bool> openValuesAreLocal;
    private readonly Lazy<Dictionary<string, double>> valuePerWeight;

    public StatedValues(Statement statement, IReadOnlyDictionary<Security, Listing> listings, Quotes quotes, Currency baseCurrency)
    {
        this.statement = statement;
        this.listings = listings;
        this.quotes = quotes;
        this.baseCurrency = baseCurrency;
        openValuesAreLocal = new(JudgeOpenValues);
        valuePerWeight = new(JudgeWeights);
    }

    /// <summary>Whether some row's worth was estimated from its weight.</summary>
    public bool UsedWeights { get; private set; }

    /// <summary>What had to be assumed about the currency of the values, if anything.</summary>
    public string? Doubt { get; private set; }

    /// <summary>The currency that a row's value is in.</summary>
    public Currency CurrencyOf(StatementRow row)
    {
        var listing = listings[row.Security];
        var own = (listing.Listed?.Currency ?? listing.Currency ?? baseCurrency).Major;
        var reported = statement.BaseCurrency ?? baseCurrency;
        return row.Stated switch
        {
            { MayBeLocal: true } => openValuesAreLocal.Value ? row.Security.Currency!.Value.Major : reported,
            { Unit: "" } => reported,
            { Unit: ValueHeading.Local } => own,
            { Unit: var unit } when (CurrencyCodes.Of(unit) ?? Currency.TryParse(unit)) is { } named => named,
            { Unit: var sign } => new[] { reported, own, Yen }.FirstOrDefault(meant => NumberText.CanMean(sign, meant), BookFolder.AssumedCurrency),
        };
    }

    /// <summary>One unit of a currency in the base currency: by the row's own rate where that is for it, else by the market's.</summary>
    public double? Rate(StatementRow row, Currency currency)
    {
        var isOwnRate = currency != baseCurrency && currency == row.Security.Currency && statement.BaseCurrency == baseCurrency;
        return (isOwnRate ? row.Stated.RateToBase : null) ?? quotes.Rate(currency, baseCurrency);
    }

    /// <summary>Null if it states none, or no rate converts it.</summary>
    public double? Value(StatementRow row) => row.Stated.Value is { } value ? value * Rate(row, CurrencyOf(row)) : null;

    /// <summary>Its value, or else its quantity at its price.</summary>
    public double? Worth(StatementRow row)
    {
        var listing = listings[row.Security];
        var priceCurrency = row.Security.Currency ?? listing.Listed?.Currency ?? listing.Currency ?? baseCurrency;
        return Value(row) ?? (row.Quantity * row.Stated.Price * Rate(row, priceCurrency));
    }

    /// <summary>That, or else its weight's part of the portfolio.</summary>
    public double? Estimate(StatementRow row)
    {
        if (Worth(row) is { } worth)
            return worth;
        if (row.Stated.Weight is not { } weight || !valuePerWeight.Value.TryGetValue(row.Portfolio, out var scale))
            return null;
        UsedWeights = true;
        return Math.Abs(weight) * scale * Math.Sign(row.Quantity ?? 1);
    }

    // At the market's prices, in base currency.
    private double? Ours(StatementRow row)
    {
        var listing = listings[row.Security];
        if (listing is not { IsAssumed: true, Prices.Found.Series: var series })
            return null;
        return row.Quantity * quotes.Close(series) * quotes.Rate(listing.Currency ?? baseCurrency, baseCurrency);
    }

    // A custodian's market value is in the currency of its row, and a fund's is in its own. The rows in other currencies show which.
    private bool JudgeOpenValues()
    {
        var reported = statement.BaseCurrency ?? baseCurrency;
        var foreign = statement.Rows.FindAll(row => row.Stated.MayBeLocal && row.UnitValue > 0 && row.Security.Currency!.Value.Major != reported);
        var votes = foreign.Sum(row => Vote(row, reported));
        if (votes != 0 || foreign.Count == 0)
            return votes >= 0;

        // Where the price is in one currency and the value in another, they don't multiply out.
        static bool MultipliesOut(double? multiple) =>
            multiple is not > 0 || Math.Abs(Math.Log10(multiple.Value) - Math.Round(Math.Log10(multiple.Value))) < 0.005;
        var mostMultiplyOut = 2 * foreign.Count(row => MultipliesOut(row.UnitValue / row.Stated.Price)) >= foreign.Count;
        var areLocal = mostMultiplyOut && foreign[0].Stated.IsUsuallyLocal;
        if (mostMultiplyOut && !(areLocal && foreign[0].Stated.Price is not null))
        {
            Doubt = $"{foreign[0].At()}: nothing shows which currency the values are in, and they are read in {(areLocal ? "that of each row" : reported)}. "
                + "To settle it, add (local) or (base) to their heading.";
        }

        return areLocal;
    }

    // 1 if the row's value shows itself to be in its own currency, −1 if in the reported one, and otherwise 0.
    private int Vote(StatementRow row, Currency reported)
    {
        if (quotes.Rate(row.Security.Currency!.Value.Major, reported) is not { } rate)
            return 0;
        var ours = listings[row.Security].Kind == SecurityKind.Cash ? row.Quantity * rate : Ours(row) * quotes.Rate(baseCurrency, reported);
        if (ours / row.Stated.Value is not ({ } ratio and > 0))
            return 0;
        var ifLocal = Math.Abs(Math.Log(ratio / rate));
        var ifReported = Math.Abs(Math.Log(ratio));
        return rate is < 0.8 or > 1.25 || Math.Min(ifLocal, ifReported) < 0.01 ? Math.Sign(ifReported - ifLocal) : 0;
    }

    // The median, since some prices have been adjusted for splits. Weights that don't add up to the whole are of something else.
    private Dictionary<string, double> JudgeWeights() => statement.Rows
        .GroupBy(row => row.Portfolio)
        .Where(portfolio => portfolio.Sum(row => row.Stated.Weight ?? 0) is (> 0.9 and < 1.1) or (> 90 and < 110))
        .SelectMany(portfolio => portfolio)
        .Select(row => (row.Portfolio, Scale: row.Stated.Weight is null or 0 ? null : Ours(row) / row.Stated.Weight))
        .Where(row => row.Scale is not null)
        .GroupBy(row => row.Portfolio, row => Math.Abs(row.Scale!.Value))
        .ToDictionary(portfolio => portfolio.Key, portfolio => portfolio.Order().ElementAt(portfolio.Count() / 2));
}
