using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>What the headings of positions files, funds' downloads and brokers' exports mean. Synonyms are best first.</summary>
internal static class StatementHeadings
{
    public static Heading AccountName { get; } = new("account name", "accountalias", "accountnickname", "kontoname");

    public static Heading AccountNumber { get; } = new(
        "account number", "accountid", "accountno", "clientaccountid", "accountnamenumber", "acct", "acctno", "portfoliocode", "fundid");

    public static Heading Identifier { get; } = Headings.Instrument with
    {
        Synonyms =
        [
            .. Headings.Instrument.Synonyms, "tickersymbol", "issuerticker", "holdingticker", "stockticker", "stocksymbol", "tradingsymbol", "symbolisin",
            "symbolcusip", "symboolisin", "tickerisin", "emittententicker", "ric", "epic", "stockcode", "securitycode", "code", "stock", "isincode",
            "cusip", "sedol", "wkn", "figi", "identifier", "securityidentifier", "financialinstrument", "slice",
        ],
    };

    public static Heading Name { get; } = new(
        "name", "securityname", "investmentname", "holdingname", "instrumentname", "companyname", "company", "product", "produkt", "description",
        "securitydescription", "fundname", "investment", "holdings", "bezeichnung", "wertpapier", "libellé");

    public static Heading Quantity { get; } = Headings.Quantity with
    {
        Synonyms =
        [
            .. Headings.Quantity.Synonyms, "sharesheld", "unitsheld", "quantityheld", "numberofshares", "noofshares", "numberofunits", "sharesparvalue",
            "sharespar", "sharequantity", "sharesquantity", "netquantity", "parvalue", "par", "stück", "stückzahl", "nominale", "anzahl", "bestand", "aantal",
            "ownedquantity", "longquantity", "longqty", "longshares", "quantité", "cantidad", "quantità",
        ],
    };

    /// <summary>Beside a column of long quantities.</summary>
    public static Heading ShortQuantity { get; } = new("short quantity", "shortqty", "shortshares", "sharesshort", "quantityshort");

    /// <summary>Says yes or no.</summary>
    public static Heading IsShort { get; } = new("short", "isshort", "shortflag", "shortindicator", "shortposition");

    /// <summary>A quantity only beside a price, since it is as often an amount of money.</summary>
    public static Heading Amount { get; } = new("amount");

    /// <summary>A quantity that only a bond has.</summary>
    public static Heading FaceValue { get; } = new("face value", "face", "parvalue");

    /// <summary>Without the currency that may stand with it, as in <c>Value in CHF</c>.</summary>
    public static Heading Value { get; } = new(
        "value", "marketvalue", "mv", "mktval", "mktvalue", "currentvalue", "currentmarketvalue", "positionvalue", "totalvalue", "endingvalue",
        "endingmarketvalue", "closingvalue", "holdingvalue", "fairvalue", "valuation", "marktwert", "kurswert", "wert", "waarde", "valeur", "valor");

    public static Heading Price { get; } = new(
        "price", "lastprice", "marketprice", "currentprice", "closeprice", "closingprice", "markprice", "shareprice", "unitprice", "pricepershare",
        "mostrecentprice", "closing", "close", "last", "ltp", "kurs", "schlusskurs", "slotkoers", "cours", "precio");

    public static Heading Currency { get; } = Headings.Currency with
    {
        Synonyms = [.. Headings.Currency.Synonyms, "currencyprimary", "currencycode", "währung", "devise", "valuta"],
    };

    public static Heading ListingCurrency { get; } = new(
        "market currency", "localcurrency", "localccy", "listingcurrency", "tradingcurrency", "pricecurrency", "quotecurrency", "securitycurrency",
        "instrumentcurrency", "marktwährung");

    public static Heading BaseCurrency { get; } = new("base currency", "baseccy", "reportingcurrency", "accountcurrency", "portfoliocurrency");

    public static Heading RateToBase { get; } = new("fx rate to base", "ratetobase");

    public static Heading FxRate { get; } = new("fx rate", "exchangerate");

    public static Heading Side { get; } = new("side", "direction", "longshort", "buysell");

    /// <summary>Plainly of sides, but only if they hold those.</summary>
    public static Heading UsualSide { get; } = new("l/s", "bs", "action", "position", "transaction", "transactiontype", "tradetype");

    public static Heading Type { get; } = new(
        "type", "securitytype", "instrumenttype", "assettype", "assetclass", "assetcategory", "producttype", "investmenttype", "kind", "anlageklasse");

    /// <summary>Hold words such as Cash and Bonds, and don't say what a row is.</summary>
    public static Heading NoType { get; } = new("account type", "sector", "industry", "strategy", "sleeve", "subcategory");

    public static Heading Date { get; } = new("date", "asof", "asofdate", "positiondate", "valuationdate", "reportdate", "holdingsdate", "cobdate");

    public static Heading Coupon { get; } = new("coupon", "couponrate", "cpn");

    public static Heading Maturity { get; } = new("maturity", "maturitydate");

    public static Heading Issue { get; } = new("accrual date", "dateddate", "issuedate");

    public static Heading Proxy { get; } = new("proxy");

    public static Heading Weight { get; } = new("weight", "weighting", "ofnetassets", "offund", "ofportfolio", "offunds", "gewichtung");

    public static Heading Notional { get; } = new("notional value", "notional");

    public static Heading Level { get; } = new("level of detail", "datadiscriminator", "rowtype", "recordtype");

    public static Heading LotDate { get; } = new("date acquired", "acquired", "acquisitiondate", "purchasedate", "opendate", "opendatetime", "lotdate");

    public static Heading Venue { get; } = new("exchange", "listingexchange", "location", "country", "isin");

    /// <summary>Become tags to group by.</summary>
    public static Heading Tag { get; } = new("sector", "industry", "location", "country", "region", "exchange");

    /// <summary>Only a list of transactions has these.</summary>
    public static Heading OfTrades { get; } = new(
        "trade date", "settlementdate", "settledate", "transactiontype", "transactiondate", "rundate", "tradeprice", "commission", "commissionfees", "action");
}
