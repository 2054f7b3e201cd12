using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>What a row of a statement holds. The kinds from <see cref="Bond"/> on can't be modelled without their terms.</summary>
internal enum SecurityKind
{
    Equity,
    Commodity,
    Crypto,
    Cash,
    MoneyFund,
    Bond,
    Option,
    Future,
    Forward,
    Swap,
    Warrant,
    Other,

    /// <summary>A value alone, where holdings have a quantity.</summary>
    Unknown,
}

/// <summary>Tells what a row holds: from its stated type, else from its symbol, its name and how its figures fit together.</summary>
internal static partial class SecurityKinds
{
    // The first that fits counts, so that a bond fund is a fund and an equity option is an option.
    private static readonly (string Words, SecurityKind Kind)[] Types =
    [
        (@"money ?market|core account|sweep|geldmarkt", SecurityKind.MoneyFund),
        (@"fop|futures? options?|options? on futures", SecurityKind.Future),
        (@"options?|opt|calls?|puts?", SecurityKind.Option),
        (@"futures?|fut", SecurityKind.Future),
        (@"forwards?|fwd|^fx$|^ndf$", SecurityKind.Forward),
        (@"swaps?|swaptions?|irs|cds|trs", SecurityKind.Swap),
        (@"warrants?|war|rights?", SecurityKind.Warrant),
        (@"etfs?|etps?|etns?|funds?|fonds", SecurityKind.Equity),
        (@"cash|currenc(y|ies)|deposits?|collateral", SecurityKind.Cash),
        (@"bonds?|fixed (income|interest)|bills?|notes?|treasur(y|ies)|gilts?|debt|anleihen?", SecurityKind.Bond),
        (@"loans?|municipals?|mbs|abs|frn|cd|commercial paper", SecurityKind.Bond),
        (@"equit(y|ies)|stocks?|stk|shares?|common|preferred|ordinary|adrs?|gdrs?|reits?|aktien?", SecurityKind.Equity),
        (@"commodit(y|ies)|cmdty", SecurityKind.Commodity),
        (@"crypto|cryptocurrency", SecurityKind.Crypto),
        (@"cfds?|derivatives?|structured( products?)?|repos?", SecurityKind.Other),
    ];

    /// <summary>The kind that a type or the heading of a section names, or null.</summary>
    public static SecurityKind? Named(string? words)
    {
        // "Stocks / Options" could be either.
        if (words?.Split('/') is [var one, var other] && Named(one) is { } first && Named(other) is { } second
            && (first < SecurityKind.Bond) != (second < SecurityKind.Bond))
            return null;
        foreach (var (pattern, kind) in words is null or { Length: > 60 } ? [] : Types)
        {
            if (Regex.IsMatch(words!, $@"\b({pattern})\b", RegexOptions.IgnoreCase))
                return kind;
        }

        return null;
    }

    /// <summary>The currency of a row that is named as cash in one, such as <c>USD</c>, <c>CASH_USD</c> or <c>EUR CASH</c>.</summary>
    public static Currency? CashCurrency(Security security)
    {
        var words = security.Identifiers.Take(1).Append(security.Name ?? "").SelectMany(text => Capitals().Matches(text), (_, word) => word.Value);
        return words.Select(CurrencyCodes.Of).FirstOrDefault(currency => currency is not null);
    }

    public static bool IsNamedAsCash(string id) => CashName().IsMatch(id) || CurrencyCodes.Of(id)?.Code == id;

    /// <param name="hasPrices">Whether the market has a series by its name. USD and CASH are also tickers.</param>
    public static SecurityKind Of(StatementRow row, bool hasPrices)
    {
        var security = row.Security;
        var price = row.Stated.Price ?? row.UnitValue;
        var isPricedAsMoney = Math.Abs((price ?? 0) - 1) < 0.001;
        var isNamedAsCash = IsNamedAsCash(security.Id) && (!hasPrices || isPricedAsMoney || row.Quantity is null && security.StatedKind is not null);

        // Some brokers give the type of the account, cash or margin, on every row.
        if (security.StatedKind is SecurityKind.Cash or SecurityKind.MoneyFund)
        {
            if (isNamedAsCash || (hasPrices && IsNamedAsCash(security.Id) && price is null or 100))
                return SecurityKind.Cash;
            if (isPricedAsMoney || (!hasPrices && (row.Quantity is null || IsAmountOfMoney(row))))
                return security.StatedKind.Value;
        }
        else if (isNamedAsCash && (security.StatedKind is null || row.Quantity is null))
        {
            return SecurityKind.Cash;
        }
        else if (security.StatedKind == SecurityKind.Bond && IsBondFund(row, hasPrices))
        {
            return SecurityKind.Equity;
        }
        else if (security.StatedKind is { } stated && (stated != SecurityKind.Equity || hasPrices))
        {
            return stated;
        }

        // An option or a bond may go by its issuer's ticker.
        var described = Described(row, isPricedAsMoney);
        var isOther = described == SecurityKind.Option ? Option().IsMatch(security.Name ?? "") : described == SecurityKind.Bond && row.UnitValue / price < 0.02;
        return !hasPrices || (isOther && (described == SecurityKind.Option || Bond().IsMatch(security.Name ?? "") || security.Name is null))
            ? described
            : SecurityKind.Equity;
    }

    /// <summary>Such as "a bond without terms".</summary>
    public static string Reason(SecurityKind kind) => kind switch
    {
        SecurityKind.Option => $"an option{LeftOutHolding.WithoutTerms}",
        SecurityKind.Forward => $"an FX forward{LeftOutHolding.WithoutTerms}",
        SecurityKind.Unknown => "a value without a quantity",
        SecurityKind.Other => $"a derivative{LeftOutHolding.WithoutTerms}",
        _ => $"a {Keyword.Of(kind)}{LeftOutHolding.WithoutTerms}",
    };

    // Its price is for one unit, where a bond's is per 100.
    private static bool IsBondFund(StatementRow row, bool hasPrices)
    {
        var security = row.Security;
        if (security.IsInFaceValue || row.UnitValue / row.Stated.Price < 0.02)
            return false;
        var hasTicker = security.Id.Length <= 6 && !security.Id.Any(char.IsAsciiDigit);
        var isPricedByUnit = row.UnitValue / row.Stated.Price is > 0.98 and < 1.02;
        return Fund().IsMatch(security.Name ?? "") || (hasTicker && (isPricedByUnit || (hasPrices && security.IsOfBroadClass && !(row.UnitValue < 2))));
    }

    // Funds quote cash per 100, also where they have converted its value.
    private static bool IsAmountOfMoney(StatementRow row) =>
        Math.Abs((row.UnitValue ?? 0) - 1) < 0.001 || CashName().IsMatch(row.Security.Name ?? "") || row.Security.Name?.Contains("BALANCE") == true;

    private static SecurityKind Described(StatementRow row, bool isPricedAsMoney)
    {
        var security = row.Security;
        var text = $"{security.Id} {security.Name}";
        if (isPricedAsMoney && MoneyFund().IsMatch(text))
            return SecurityKind.MoneyFund;
        if (Option().IsMatch(text))
            return SecurityKind.Option;
        if (row is { Quantity: null, Stated: { IsShown: true, Price: null } } && !Fund().IsMatch(text) && !security.Id.All(char.IsAsciiLetterUpper))
            return SecurityKind.Unknown;
        if (security.StatedKind == SecurityKind.Equity || Fund().IsMatch(text))
            return SecurityKind.Equity;
        if (Bond().IsMatch(text))
            return SecurityKind.Bond;
        if (Future().IsMatch(text))
            return SecurityKind.Future;

        // A bond's price is per 100, and an option's is for a hundredth of a contract. So is a price in pence, and one in yen beside a value in dollars.
        var isComparable = security.Currency is null || (!row.Stated.MayBeLocal && security.Currency.Value.Minor is null or { Code: "USc" });
        return (isComparable && row.Stated.Unit != "£" ? row.UnitValue / row.Stated.Price : null) switch
        {
            > 0.0095 and < 0.0108 when row.Stated.Price is > 20 and < 200 => SecurityKind.Bond,
            > 99 and < 101 => SecurityKind.Option,
            _ => SecurityKind.Equity,
        };
    }

    [GeneratedRegex("(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])")]
    private static partial Regex Capitals();

    [GeneratedRegex(
        @"^[$-]?cash(?![a-z])(?! (converters|america))|[ _]cash$|\bcash (balance|collateral|sweep)|^(pending activity|net other assets|other net assets|"
        + @"margin (balance|loan|debit)|accrued (dividends|interest|income)|short-term reserves|"
        + @"u\.?s\.? dollars?|euro|pound sterling|japanese yen|swiss franc|liquidität)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex CashName();

    [GeneratedRegex(@"^[A-Z]{3}XX\b|money m|\b(trsy|treasury|govt|government|cash|csh|liquid\w*|sweep|deposit|mmf|prime|fdic)\b", RegexOptions.IgnoreCase)]
    private static partial Regex MoneyFund();

    [GeneratedRegex(@"[0-9]{6}[CP][0-9]|\b(CALL|PUT) \(|[0-9] \$?[0-9][0-9.]* (C|P|CALL|PUT|Call|Put)\b|\b(CALL|PUT)\b.*\$[0-9]")]
    private static partial Regex Option();

    [GeneratedRegex(@"\b(ETF|ETC|ETN|UCITS|FUND|FD|ISHARES|SPDR|PFD|PREF\w*)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Fund();

    [GeneratedRegex(
        @"\b(TREAS(URY)?|T)[ -](BILL|NOTE|BOND|NTS|BDS)|\b(CPN|ZERO COUPON|GILT|DEBENTURE)\b|[0-9] ?%.*\b[0-9]{2,4}\b|\bDUE [0-9]"
        + @"|[0-9] [0-9]{1,2}/[0-9]{1,2}/[0-9]{2}",
        RegexOptions.IgnoreCase)]
    private static partial Regex Bond();

    [GeneratedRegex(@"^/[A-Z0-9]|\b(FUTURES?|FUT|E-?MINI)\b.*[0-9]{2}", RegexOptions.IgnoreCase)]
    private static partial Regex Future();
}
