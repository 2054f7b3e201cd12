namespace RiskGrid.Formats.Tables;

/// <summary>Tells a currency from three other letters, where a file doesn't say what a cell holds.</summary>
internal static class CurrencyCodes
{
    private static readonly HashSet<string> Traded =
    [
        .. ("USD EUR JPY GBP CHF CAD AUD NZD HKD SGD CNY CNH SEK NOK DKK ISK PLN CZK HUF RON BGN RUB TRY UAH KZT ILS AED SAR QAR KWD BHD OMR JOD EGP MAD "
            + "ZAR NGN KES INR PKR BDT LKR KRW TWD THB MYR IDR PHP VND MXN BRL ARS CLP COP PEN UYU").Split(' '),
    ];

    private static readonly Dictionary<string, string> BySign =
        ("€=EUR £=GBP US$=USD HK$=HKD A$=AUD AU$=AUD C$=CAD CA$=CAD NZ$=NZD S$=SGD SG$=SGD NT$=TWD R$=BRL MX$=MXN JP¥=JPY CN¥=CNY E£=EGP "
            + "₹=INR ₩=KRW ₪=ILS ₺=TRY ₽=RUB ฿=THB ₫=VND ₴=UAH ₦=NGN ₱=PHP ₸=KZT")
        .Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

    /// <summary>The currency of a code in which securities trade, or of a sign that only one has. Otherwise null.</summary>
    public static Currency? Of(string? text) => text switch
    {
        not null when BySign.TryGetValue(text, out var code) => Currency.Parse(code),
        "pence" or "Pence" => Currency.Parse("GBp"),
        { Length: 3 } when Currency.TryParse(text) is { } currency && Traded.Contains(currency.Major.Code) => currency,
        _ => null,
    };
}
