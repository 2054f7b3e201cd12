using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>A row of a statement, and what it became.</summary>
/// <param name="Position">Null where its risk is not measured.</param>
internal sealed record BookedRow(StatementRow Row, Listing Listing, Treatment Treatment, Position? Position, LeftOutHolding? LeftOut = null);

/// <summary>Turns a statement's rows into positions.</summary>
internal sealed class BookPositions(StatedValues values, SizeBy sizeBy, Currency baseCurrency, Shortages shortages, ProblemList problems)
{
    public BookedRow Book(StatementRow row, Listing listing, Treatment treatment) => treatment switch
    {
        { Use: RowUse.LeftOut } when row.IsEmpty => new(row, listing, new(RowUse.Empty), null),
        { Use: RowUse.LeftOut } => new(row, listing, treatment, null, new(NameOf(row.Security), SizeOf(row, listing.Kind), treatment.Reason!)),
        { Instrument: Cash cash } when listing.Listed is null => new(row, listing, treatment, OfCash(row, cash)),
        { Instrument: { } held } => new(row, listing, treatment, Of(row, listing, held)),
        _ => new(row, listing, treatment, null),
    };

    // A forward goes by its currency, which says little.
    private static string NameOf(Security security) => CurrencyCodes.Of(security.Id) is not null && security.Name is { } name ? name : security.Id;

    private Position Of(StatementRow row, Listing listing, Instrument held)
    {
        var id = listing.Listed is null ? held.Id : listing.Id;
        var takesValue = sizeBy == SizeBy.Value && (held is PricedAsset or Bond || row.Quantity is null);
        if (takesValue && (held is PricedAsset ? values.Estimate(row) : values.Value(row)) is { } worth)
            return new(id, 0, worth, row.Line);
        if (takesValue && row.Stated.Value is not null)
            shortages.Unlinked.Add((values.CurrencyOf(row), row));
        if (row.Quantity is { } quantity)
        {
            CheckQuantityUnit(row, held);
            return new(id, quantity, 0, row.Line);
        }

        var unit = row.Stated.Unit;
        if (!takesValue && row.Stated.Value != 0 && !NumberText.CanMean(unit, baseCurrency))
        {
            problems.Add(
                row.At("value"),
                $"the value is marked {unit}, but is read as an amount of the base currency, {baseCurrency}. "
                + "Set baseCurrency in book.json, or pass --size-by value to convert it.");
        }

        return new(id, 0, row.Stated.Value ?? 0, row.Line);
    }

    // Its value is the better figure, unless that has been converted: some funds give cash in hundreds, or round it.
    private Position OfCash(StatementRow row, Cash cash)
    {
        var value = row.Stated.Value;
        if (value is not null && values.CurrencyOf(row) == cash.Currency)
            return new(cash.Id, value.Value, 0, row.Line);
        if (row.Quantity is { } quantity and not 0 && (sizeBy == SizeBy.Quantity || values.Value(row) is null))
            return new(cash.Id, quantity, 0, row.Line);
        if (value is not (null or 0) && values.Value(row) is null)
            shortages.Unlinked.Add((values.CurrencyOf(row), row));
        return new(cash.Id, 0, values.Value(row) ?? 0, row.Line);
    }

    // A quantity is an amount of money only for cash, a face value or a notional.
    private void CheckQuantityUnit(StatementRow row, Instrument held)
    {
        if (row.QuantityUnit.Length > 0 && row.Quantity != 0 && (held.Asset is not null || !NumberText.CanMean(row.QuantityUnit, held.Currency)))
        {
            problems.Add(
                row.At("quantity"),
                $"the quantity of \"{held.Id}\" is marked {row.QuantityUnit}. "
                + "Write it as a plain number in full, or put an amount of base currency in a column named value.");
        }
    }

    // What is worth about nothing when it is struck counts at its notional.
    private double? SizeOf(StatementRow row, SecurityKind kind)
    {
        var security = row.Security;
        var value = values.Value(row);
        var notional = row.Stated.Notional * values.Rate(row, values.CurrencyOf(row));
        var face = row.Quantity * values.Rate(row, security.Currency ?? baseCurrency);
        var size = kind switch
        {
            SecurityKind.Forward when CurrencyCodes.Of(security.Id) is { } bought => row.Quantity * (values.Rate(row, bought) ?? row.Stated.RateToBase),
            SecurityKind.Forward or SecurityKind.Swap => notional != value ? notional ?? face : face,
            SecurityKind.Future => notional ?? (value == 0 ? null : value),
            SecurityKind.Bond when security.IsOfBroadClass && row.Stated.Price is null && !security.IsInFaceValue => value,
            SecurityKind.Bond => value ?? (face * (row.Stated.Price ?? 100) / 100),
            _ => value,
        };
        return size is { } known ? Math.Abs(known) : null;
    }
}
