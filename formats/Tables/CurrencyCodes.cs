namespace RiskGrid.Formats.Tables;

/// <summary>Tells a currency from three other letters, where a file doesn't say what a cell holds.</summary>
internal static class CurrencyCodes
{
    private static readonly HashSet<string> Traded =
    [
        .. ("USD EUR JPY GBP CHF CAD AUD NZD HKD SGD CNY CNH SEK NOK DKK ISK PLN CZK HUF RON BGN RUB TRY UAH KZT ILS AED SAR QAR KWD BHD OMR JOD EGP MAD "
            + "ZAR NGN KES INR PKR BDT LKR KRW TWD THB MYR IDR PHP VND MXN BRL ARS CLP COP PEN UYU").Split(' '),
    ];

    /// <summary>The currency of a code in which securities trade, or of a sign that only one has. Otherwise null.</summary>
    public static Currency? Of(string? text) => text switch
    {
        "€" => Currency.Parse("EUR"),
        "£" => Currency.Parse("GBP"),
        "US$" => Currency.Parse("USD"),
        "pence" or "Pence" => Currency.Parse("GBp"),
        { Length: 3 } when Currency.TryParse(text) is { } currency && Traded.Contains(currency.Major.Code) => currency,
        _ => null,
    };
}
