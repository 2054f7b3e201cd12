using System.Text.RegularExpressions;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments.Rates;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>Makes bonds of a statement's rows from their coupon, maturity and price, with the conventions of their market.</summary>
internal static partial class StatedBonds
{
    private const int FewestForSettlement = 5, MostForSettlement = 200;

    // Prices are rounded to cents, and a day's interest is usually more than a cent.
    private const double AccruedAgrees = 0.0051;

    /// <summary>Null for a row that lacks a term, or whose name or sector says that its flows are not fixed.</summary>
    public static Bond? Of(StatementRow row, Currency currency)
    {
        var security = row.Security;
        var words = string.Join('\n', security.Tags.Values.Prepend(security.Name));
        if (security.Terms is not { Coupon: >= 0 and < 50 } terms || row.Stated.Price is not { } price || row.Quantity is null || NotFixed().IsMatch(words))
            return null;
        var (frequency, dayCount) = currency.Major.Code switch
        {
            "USD" => (2, Issuers.NamesGovernment(words) ? DayCount.ActualActual : DayCount.Thirty360),
            "EUR" => (Italian().IsMatch(words) ? 2 : 1, DayCount.ActualActual),
            "GBP" => (Issuers.NamesGovernment(words) ? 2 : 1, DayCount.ActualActual),
            "CHF" or "SEK" or "NOK" or "DKK" => (1, DayCount.ThirtyE360),
            _ => (2, DayCount.ActualActual),
        };
        return new()
        {
            Id = security.Id,
            Currency = currency,
            Coupon = terms.Coupon,
            Maturity = terms.Maturity,
            Frequency = frequency,
            DayCount = dayCount,
            Issue = terms.Issue < terms.Maturity ? terms.Issue : null,
            Price = price,
            Tags = security.Name is { } name ? new Dictionary<string, string>(security.Tags) { ["issuer"] = name } : security.Tags,
            Source = row.At(),
        };
    }

    /// <summary>
    /// A fund's values hold the interest that has accrued by settlement, which shows that day even where the file has lost its date.
    /// Interest repeats with each period, so it is the first such day after the latest issue, or else the one nearest to the market.
    /// </summary>
    public static Statement WithSettlement(Statement statement, DateOnly? marketDate, List<string> notes)
    {
        var rows = statement.Rows.FindAll(row => row.Security.Terms is not null && row.UnitValue > 0);
        List<(Bond Bond, double Accrued)> sample = [];
        foreach (var row in rows.Take(MostForSettlement))
        {
            if (Of(row, row.Security.Currency ?? statement.BaseCurrency ?? BookFolder.AssumedCurrency) is { Coupon: > 0 } bond)
                sample.Add((bond, (100 * row.UnitValue!.Value) - bond.Price!.Value));
        }

        var latestIssue = rows.Max(row => row.Security.Terms!.Issue);
        if (sample.Count < FewestForSettlement || (statement.Date ?? latestIssue?.AddDays(-14) ?? marketDate?.AddDays(-90)) is not { } earliest)
            return statement;
        var days = Enumerable.Range(0, statement.Date is null ? 380 : 8).Select(earliest.AddDays).Where(day => !TradingCalendar.IsWeekend(day));
        var agreeing = days.Select(day => (Day: day, Count: sample.Count(one => Math.Abs(Accrued(one.Bond, day) - one.Accrued) < AccruedAgrees))).ToList();
        var most = agreeing.Max(day => day.Count);
        if (2 * most < sample.Count)
            return statement;

        var settlement = agreeing.First(day => day.Count >= 0.9 * most).Day;
        var before = settlement.AddDays(settlement.DayOfWeek == DayOfWeek.Monday ? -3 : -1);
        if (statement.Date is null)
            notes.Add($"{statement.Path} has no date. Its accrued interest is for {settlement:O}, so it is taken to be of the day before.");
        return statement with { Date = statement.Date ?? before, Settlement = settlement };
    }

    /// <summary>What was assumed about some of these bonds.</summary>
    public static string Conventions(List<Bond> bonds, string file)
    {
        var kinds = bonds.CountBy(bond => (bond.Frequency, bond.DayCount)).Select(kind =>
            $"{(kind.Key.Frequency == 1 ? "annual" : "semi-annual")} coupons on {BondText.Of(kind.Key.DayCount!.Value)} for {kind.Value:N0}");
        var settlement = bonds[0].Settlement is { } day ? $"settlement on {day:O}" : "no days to settlement";
        return $"{file} gives only the coupon, maturity and price of {Spelling.Count(bonds.Count, "bond")}. Assumed are {string.Join(", ", kinds)}, "
            + $"no calls, and {settlement}. To change a bond's terms, list it in instruments.csv.";
    }

    private static double Accrued(Bond bond, DateOnly day)
    {
        var schedule = bond.Schedule;
        return 100 * Interest.Accrued([.. schedule.Periods(day).Take(1).Select(period => new Interest(period, bond.Coupon / 100))], schedule, day);
    }

    [GeneratedRegex(@"\b(mbs|cmbs|abs|tba|pass-through|securiti[sz]ed|(?<!fxd-|fx-|fix-)frn|float(er|ing)|tips|cpi|inflation|i/l|index.linked|convertible)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex NotFixed();

    [GeneratedRegex(@"\b(btps?|buoni|italy \(republic)", RegexOptions.IgnoreCase)]
    private static partial Regex Italian();
}
