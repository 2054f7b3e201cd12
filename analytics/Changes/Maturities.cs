using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics.Changes;

/// <summary>Turns what has matured or expired into cash.</summary>
internal static class Maturities
{
    /// <summary>The trades that close such positions and take in their last payments, and the cash instruments that the book lacks for them.</summary>
    /// <param name="since">What was gone by this day is a fault of the book, and is left as it is.</param>
    /// <param name="warnings">Receives why something could not be settled.</param>
    public static (List<BookedTrade> Trades, List<Cash> NewCash) Settle(BookCatalog book, DateOnly since, List<string> warnings)
    {
        List<BookedTrade> trades = [];
        List<Cash> newCash = [];
        var asOf = book.AsOf;
        var due = book.Book.Instruments.Where(instrument => instrument.Expiry > since && instrument.Expiry <= asOf).ToDictionary(instrument => instrument.Id);
        var held = book.Book.Portfolios.Where(_ => due.Count > 0)
            .SelectMany(portfolio => portfolio.Positions, (portfolio, position) => (Portfolio: portfolio.Id, Position: position))
            .GroupBy(row => book.Instrument(row.Position.Instrument).Id)
            .Where(rows => due.ContainsKey(rows.Key));
        var histories = new Dictionary<FactorId, FactorHistory>();
        foreach (var rows in held)
        {
            var instrument = due[rows.Key];
            var faults = new ProblemList();
            var payments = faults.Try(() => Payments(instrument, book, histories));
            warnings.AddRange(faults.All.Select(fault => $"{instrument.Id} has matured, but can't be settled. {fault}"));
            if (payments is null)
                continue;
            if (instrument is OptionContract option && LacksLastClose(option, book, histories))
                warnings.Add($"{option.Id} is settled on an earlier close, since {option.Underlying.Id} has none for {option.Maturity:O}. Add that close.");
            foreach (var (portfolio, quantity) in rows.AggregateBy(row => row.Portfolio, 0.0, (sum, row) => sum + row.Position.Quantity))
            {
                trades.Add(new(portfolio, instrument.Id, -quantity) { Date = instrument.Expiry, IsSettlement = true });
                foreach (var (currency, amount) in payments.Where(payment => payment.Amount != 0))
                    trades.Add(new(portfolio, CashOf(currency, book, newCash), quantity * amount) { Date = instrument.Expiry, IsSettlement = true });
            }
        }

        return (trades, newCash);
    }

    /// <summary>The trades that undo the settlements of days after the as-of date.</summary>
    public static List<BookedTrade> Reversals(IEnumerable<BookedTrade> booked, DateOnly asOf) =>
    [
        .. booked.Where(trade => trade.IsSettlement && trade.Date > asOf)
            .GroupBy(trade => (trade.Portfolio, trade.Instrument, trade.Date))
            .Select(same => same.First() with { Quantity = -same.Sum(trade => trade.Quantity) })
            .Where(reversal => reversal.Quantity != 0),
    ];

    /// <summary>The trades in cash that put right what was settled on values or terms that have changed since, such as a close that came late.</summary>
    /// <param name="settled">The settlements that the change may bear on.</param>
    /// <param name="warnings">Receives one for each instrument.</param>
    public static (List<BookedTrade> Trades, List<Cash> NewCash) Correct(
        BookCatalog before, BookCatalog after, IEnumerable<BookedTrade> settled, List<string> warnings)
    {
        List<BookedTrade> trades = [];
        List<Cash> newCash = [];
        Dictionary<FactorId, FactorHistory> oldHistories = [], newHistories = [];
        foreach (var rows in settled.GroupBy(trade => trade.Instrument))
        {
            if (before.FindInstrument(rows.Key) is not { Expiry: { } expiry } instrument || expiry > before.AsOf)
                continue;
            var faults = new ProblemList();
            var terms = after.Instrument(instrument.Id);
            if (terms.Expiry != expiry)
            {
                warnings.Add($"{instrument.Id} was settled on {expiry:O}, and a new date doesn't undo that. Book the trades that do, or send the positions.");
                continue;
            }

            var changes = faults.Try(() => Difference(Payments(instrument, before, oldHistories), Payments(terms, after, newHistories))) ?? [];
            warnings.AddRange(faults.All.Select(fault => $"The settlement of {instrument.Id} can't be checked against the new values. {fault}"));
            var held = rows.AggregateBy(row => row.Portfolio, 0.0, (sum, row) => sum - row.Quantity).Where(holder => holder.Value != 0).ToList();
            if (changes.Count == 0 || held.Count == 0)
                continue;
            foreach (var (portfolio, quantity) in held)
            {
                foreach (var (currency, amount) in changes)
                    trades.Add(new(portfolio, CashOf(currency, after, newCash), quantity * amount) { Date = expiry, IsSettlement = true });
            }

            warnings.Add($"{instrument.Id} was settled on values or terms that have now changed, so the difference is booked in cash. "
                + "If positions that were sent since had the right cash, send them again.");
        }

        return (trades, newCash);
    }

    private static List<KeyValuePair<Currency, double>> Difference(
        List<(Currency Currency, double Amount)> paid, List<(Currency Currency, double Amount)> due) =>
    [
        .. due.Concat(paid.Select(payment => payment with { Amount = -payment.Amount }))
            .AggregateBy(payment => payment.Currency, 0.0, (sum, payment) => sum + payment.Amount)
            .Where(net => net.Value != 0),
    ];

    private static List<(Currency Currency, double Amount)> Payments(Instrument instrument, BookCatalog book, Dictionary<FactorId, FactorHistory> histories)
    {
        var day = book.Calendar.OnOrBefore(instrument.Expiry!.Value);
        return [.. instrument.FinalPayments(book.SnapshotFor(instrument, day, histories))];
    }

    // One that expires at a weekend goes by Friday's close.
    private static bool LacksLastClose(OptionContract option, BookCatalog book, Dictionary<FactorId, FactorHistory> histories)
    {
        var day = book.Calendar.OnOrBefore(option.Maturity);
        var isWeekend = option.Maturity.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        var kind = option.Underlying is CurrencyPair ? SeriesKind.Fx : SeriesKind.Price;
        return (book.Calendar[day] < option.Maturity && !isWeekend)
            || option.Factors(book.Market, withStandIns: false).Exists(factor => factor.Kind == kind && histories[factor].IsFilled(day));
    }

    private static string CashOf(Currency currency, BookCatalog book, List<Cash> newCash)
    {
        if (newCash.Concat(book.Book.Instruments.OfType<Cash>()).FirstOrDefault(cash => cash.Currency == currency) is { } known)
            return known.Id;
        var ids = Enumerable.Range(0, int.MaxValue).Select(number => number == 0 ? $"{currency} cash" : $"{currency} cash {number + 1}");
        newCash.Add(new() { Id = ids.First(id => book.FindInstrument(id) is null), Currency = currency });
        return newCash[^1].Id;
    }
}
