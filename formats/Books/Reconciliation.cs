using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;

namespace RiskGrid.Formats.Books;

/// <summary>Why a row's stated worth is not what its quantity is worth at the market's prices.</summary>
internal enum Difference
{
    /// <summary>The row's own quantity, price and value don't fit together.</summary>
    Inconsistent,
    Hundredfold,
    Currency,
    Split,
    Slight,
    Unexplained,
}

/// <summary>A row's stated worth beside ours, both in base currency.</summary>
/// <param name="Cause">Null where they agree.</param>
/// <param name="Detail">The split or the currency that would explain it.</param>
internal sealed record Comparison(BookedRow Booked, double Stated, double Ours, Difference? Cause, string? Detail = null)
{
    public double Gap => Math.Abs(Ours - Stated);

    public string? Explanation => Cause switch
    {
        null => null,
        Difference.Inconsistent => "its value is not its quantity times its price",
        Difference.Hundredfold => "a factor of 100",
        Difference.Currency => $"another currency, perhaps {Detail}",
        Difference.Split => $"a {Detail} split since then",
        Difference.Slight => "prices that are adjusted for later dividends, or of another day",
        _ => "a price of another day, a spin-off, or another security",
    };
}

/// <summary>Compares the prices and values that a statement gives with those of the market. It is the general guard against a misread.</summary>
/// <param name="day">The statement's day, or the nearest that the market has.</param>
internal sealed class Reconciliation(BookCatalog book, int day, StatedValues values, Quotes quotes)
{
    private const double Agrees = 0.01;

    // Years of dividends lower an adjusted close by this much.
    private const double Slight = 0.2;

    // Of the gross value: what slight differences must add up to, and the others, to be worth a warning.
    private const double MaterialIfSlight = 0.005, Material = 0.0001;

    private static readonly (int New, int Old)[] Splits =
        [(3, 2), (5, 2), .. new[] { 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50 }.Select(ratio => (ratio, 1))];

    private readonly Dictionary<string, double?> unitValues = [];
    private readonly Dictionary<FactorId, FactorHistory> histories = [];

    /// <summary>Null for a row that states nothing, or that we have no price of our own for.</summary>
    public Comparison? Compare(BookedRow booked)
    {
        var row = booked.Row;
        if (row.Quantity is not { } quantity || row.Stated == StatedFigures.None || booked.Treatment.Instrument is not { IsUnfunded: false } held)
            return null;
        if ((held is PricedAsset ? values.Estimate(row) : values.Value(row)) is not { } stated || row.IsEmpty)
            return null;
        if (IsInconsistent(row, held))
            return new(booked, stated, booked.Treatment.Use == RowUse.Held ? quantity * UnitValue(held) ?? stated : stated, Difference.Inconsistent);
        if (booked.Treatment.Use != RowUse.Held || quantity * UnitValue(held) is not { } ours)
            return null;

        // A value that is estimated from a weight is too rough to show more than a split or a wrong unit.
        var isRough = values.Worth(row) is null;
        var (cause, detail) = CauseOf(ours / stated, held, isRough, namesCurrency: row.Security.Currency is not null);
        return new(booked, stated, ours, isRough && cause is Difference.Slight or Difference.Unexplained ? null : cause, detail);
    }

    /// <summary>One warning for each cause. Where the stated values size the positions, only a doubt about the series itself matters.</summary>
    /// <param name="isOtherDay">Whether the market lacks the statement's day, so that prices differ anyway.</param>
    public IEnumerable<string> Warnings(List<Comparison> all, SizeBy sizeBy, bool isOtherDay)
    {
        bool Matters(Difference cause) =>
            sizeBy == SizeBy.Quantity || !(cause is Difference.Slight or Difference.Split || (cause == Difference.Unexplained && isOtherDay));
        var gross = all.Sum(one => Math.Abs(one.Stated));
        foreach (var alike in all.Where(one => one.Cause is not null).GroupBy(one => one.Cause!.Value).OrderBy(alike => alike.Key))
        {
            var isMaterial = alike.Key == Difference.Inconsistent
                || alike.Sum(one => one.Gap) > gross * (alike.Key == Difference.Slight ? MaterialIfSlight : Material);
            if (isMaterial && Matters(alike.Key))
                yield return Warning([.. alike.OrderByDescending(one => one.Gap)], sizeBy);
        }
    }

    private static string Remedy(Difference cause, SizeBy sizeBy) => cause switch
    {
        Difference.Hundredfold => "Prices in pence need the currency GBp, and a bond needs its terms in instruments.csv.",
        Difference.Currency => "Give the currency of their prices in a column named currency, or in instruments.csv.",
        Difference.Unexplained => "Check that the series are theirs, or name the right ones in instruments.csv.",
        Difference.Inconsistent when sizeBy == SizeBy.Value => "The values are used. Check them.",
        Difference.Inconsistent => "Check the file.",
        Difference.Slight => "Check the file's date.",
        _ => "Adjusted prices don't fit the quantities of an earlier day.",
    };

    private string Warning(List<Comparison> rows, SizeBy sizeBy)
    {
        var first = rows[0];
        var cause = first.Cause!.Value;
        string Named(Comparison one) => one.Booked.Listing.Id + (one.Detail is null ? "" : $" ({one.Detail})");
        var others = rows.Count > 1 ? $" Likewise {Spelling.List([.. rows.Skip(1).Select(Named)], 4)}." : "";
        var finding = cause == Difference.Inconsistent
            ? $"{first.Booked.Listing.Id} has a value of {first.Booked.Row.Stated.Value:N2}, which is not its quantity times its price."
            : $"{first.Booked.Listing.Id} is stated at {first.Stated:N0}, but is worth {first.Ours:N0} at the market's prices of {book.Calendar[day]:O}. "
                + $"The likely cause is {first.Explanation}.";
        var sum = rows.Count > 1 && cause != Difference.Inconsistent
            ? $" Together they are stated at {rows.Sum(one => one.Stated):N0}, against {rows.Sum(one => one.Ours):N0}."
            : "";
        var flag = sizeBy == SizeBy.Quantity ? " To take the stated values, pass --size-by value." : "";
        return $"{first.Booked.Row.At()}: {finding}{others}{sum} {Remedy(cause, sizeBy)}{flag}";
    }

    private bool IsInconsistent(StatementRow row, Instrument held)
    {
        var isOneCurrency = held is PricedAsset && values.CurrencyOf(row) == (row.Security.Currency ?? held.Currency) && held.Currency == held.Currency.Major;
        var isRounded = Math.Abs((row.UnitValue - row.Stated.Price) ?? 0) <= 0.0051
            || Math.Abs((row.Stated.Value - (row.Quantity * row.Stated.Price)) ?? 0) <= 1;
        return isOneCurrency && !isRounded && row.UnitValue / row.Stated.Price is < 0.98 or > 1.02;
    }

    private (Difference? Cause, string? Detail) CauseOf(double ratio, Instrument held, bool isRough, bool namesCurrency)
    {
        bool IsNear(double? factor, double tolerance) => Math.Abs((ratio / factor) - 1 ?? 1) < tolerance;
        if (IsNear(1, Agrees))
            return (null, null);
        if (IsNear(100, Slight) || IsNear(0.01, Slight))
            return (Difference.Hundredfold, null);

        // The prices are in another currency than we take them for, or the stated value is.
        var currencies = book.Market.Factors.Where(factor => factor.Kind == SeriesKind.Fx).Select(factor => Currency.Parse(factor.Subject));
        var baseCurrency = book.Market.BaseCurrency;
        var tolerance = IsNear(1, Slight) ? 0.001 : 0.02;
        var suspects = IsNear(1, Slight) && (namesCurrency || isRough) ? [baseCurrency] : currencies.Append(baseCurrency);
        foreach (var other in suspects.Where(currency => currency != held.Currency.Major))
        {
            if (IsNear(quotes.Rate(held.Currency, other), tolerance) || (other == baseCurrency && IsNear(quotes.Rate(other, held.Currency), tolerance)))
                return (Difference.Currency, other.Code);
        }

        if (IsNear(1, Slight))
            return (Difference.Slight, null);

        // Dividends only ever lower an adjusted price.
        bool Fits(double rest) => rest > 0.92 && rest < (isRough ? 1.06 : 1.015);
        foreach (var (more, fewer) in held is Equity ? Splits : [])
        {
            if (Fits(ratio * more / fewer))
                return (Difference.Split, $"{more}-for-{fewer}");
            if (fewer == 1 && Fits(ratio / more))
                return (Difference.Split, $"1-for-{more}");
        }

        return (Difference.Unexplained, null);
    }

    private double? UnitValue(Instrument held)
    {
        if (!unitValues.TryGetValue(held.Id, out var value))
            unitValues[held.Id] = value = new ProblemList().Try<double?>(() => Map(held).Value);
        return value;
    }

    private MappedInstrument Map(Instrument held)
    {
        var instrument = book.Instrument(held.Id);
        foreach (var factor in instrument.Factors(book.Market).Where(factor => !histories.ContainsKey(factor)))
            histories[factor] = book.Levels(factor);
        return instrument.Map(new(book.Market, new(day, day), histories));
    }
}
