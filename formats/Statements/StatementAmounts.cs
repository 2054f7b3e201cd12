using System.Text.RegularExpressions;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>A table's columns of numbers. A fault stops the reading only in an amount that sizes a position.</summary>
internal sealed partial class StatementAmounts
{
    private readonly Table table;
    private readonly StatementColumns columns;
    private readonly double[] quantities, shortQuantities, values, prices, localValues, weights, notionals, ratesToBase, fxRates;
    private readonly string quantityUnit;

    public StatementAmounts(StatementTable found, Table table, StatementColumns columns, bool sizesByValue, ProblemList problems)
    {
        this.table = table;
        this.columns = columns;
        var numbers = new NumberColumns(table, columns.Quantity, columns.Value, columns.Price, columns.LocalValue);
        double[] ForReading(int column) => column < 0 ? [] : numbers.Read(column, new());

        quantities = numbers.Read(columns.Quantity, problems);
        shortQuantities = columns.ShortQuantity < 0 ? [] : numbers.Read(columns.ShortQuantity, problems);
        quantityUnit = AmountHeading.RefuseScale(table, columns.Quantity, problems) ? "" : AmountHeading.Unit(table, columns.Quantity);
        var rows = Enumerable.Range(0, table.Count);
        var hasHeadingsOfExport = columns.ValueKind.Rank > 0 || columns.Price >= 0 || columns.ValueKind.Unit == ValueHeading.Base;
        bool EachQuantityHasValue() => rows.All(row => !HasQuantity(row) || HasValue(row)) && rows.Any(row => HasQuantity(row) && !MayBeOneNumber(row));
        ValueIsShown = columns is { Quantity: >= 0, Value: >= 0 } && (hasHeadingsOfExport || EachQuantityHasValue());

        var valueFaults = ValueIsShown && !sizesByValue && rows.All(row => HasQuantity(row) || !HasValue(row)) ? new() : problems;
        var faultsBefore = valueFaults.Count;
        AmountHeading.RefuseScale(table, columns.Value, valueFaults);
        if (columns.Value >= 0 && StatementTitle.Scale(found) is { } scale)
            valueFaults.Add(scale, "the title says that the values are scaled. Write them in full, and take that out of the title.");
        values = columns.Value < 0 || valueFaults.Count > faultsBefore ? [] : numbers.Read(columns.Value, valueFaults);

        // The prices of transactions are not of the day.
        prices = found.HasTrades ? [] : ForReading(columns.Price);
        if (AmountHeading.Unit(table, columns.Price) is "p" or "pence" or "Pence" or "GBp" or "GBX")
            prices = Array.ConvertAll(prices, price => price / 100);
        localValues = ForReading(columns.LocalValue);
        weights = ForReading(columns.Weight);
        notionals = ForReading(columns.Notional);
        ratesToBase = ForReading(columns.RateToBase);
        fxRates = ForReading(columns.FxRate);
    }

    /// <summary>Whether a value beside a quantity says what that is worth. In a plain positions file, a row has one or the other.</summary>
    public bool ValueIsShown { get; }

    public bool HasQuantity(int row) => !NumberText.IsMissing(table[row, columns.Quantity]) || !NumberText.IsMissing(table[row, columns.ShortQuantity]);

    public bool HasValue(int row) => !NumberText.IsMissing(table[row, columns.Value]);

    /// <summary>Zero for a cell that can't be read, whose fault has been reported.</summary>
    public double? Quantity(int row) => HasQuantity(row) ? (At(quantities, row) ?? 0) - Math.Abs(At(shortQuantities, row) ?? 0) : null;

    public double? Value(int row) => At(values, row);

    public double? Price(int row) => At(prices, row);

    public double? Weight(int row) => At(weights, row);

    /// <summary>Whether its exchange rate is 1, as only that of the base currency is.</summary>
    public bool IsAtPar(int row) => (At(ratesToBase, row) ?? At(fxRates, row)) == 1;

    public string QuantityUnit(int row) => NumberText.Unit(table[row, columns.Quantity]) switch
    {
        "" => Currency.TryParse(quantityUnit) is null ? "" : quantityUnit,
        var own => own,
    };

    public StatedFigures Figures(int row, Security security)
    {
        var price = Price(row) ?? (Quantity(row) is null or 0 ? null : At(localValues, row) / Quantity(row));
        if (Value(row) is null && price is null && Weight(row) is null && At(notionals, row) is null)
            return StatedFigures.None;
        var unit = ValueUnit(row, security);

        // A fund that gives the currencies of both values and listings quotes its rates as units of the second for one of the first.
        var perBase = columns is { Currency: >= 0, ListingCurrency: >= 0 } && At(fxRates, row) > 0 ? At(fxRates, row) : null;
        return new(Value(row), unit ?? "", price > 0 ? price : null)
        {
            MayBeLocal = unit is null,
            IsUsuallyLocal = columns.ListingCurrency < 0,
            IsShown = ValueIsShown,
            Weight = Weight(row),
            Notional = At(notionals, row),
            RateToBase = At(ratesToBase, row) > 0 ? At(ratesToBase, row) : 1 / perBase,
        };
    }

    private static double? At(double[] column, int row) => row < column.Length && !double.IsNaN(column[row]) ? column[row] : null;

    // As a thousands separator without quotation marks leaves them.
    private bool MayBeOneNumber(int row) => SplitNumber().IsMatch($"{table[row, columns.Quantity]},{table[row, columns.Value]}");

    // Nothing for the base currency, and null where it could be that or the listing's.
    private string? ValueUnit(int row, Security security)
    {
        var ofColumn = table.Text(row, columns.Currency);
        return (NumberText.Unit(table[row, columns.Value]), columns.ValueKind.Unit) switch
        {
            (not "" and var own, _) => own,
            (_, ValueHeading.Base) => "",
            (_, ValueHeading.Local) => security.Currency?.Major.Code ?? ValueHeading.Local,
            (_, not "" and var stated) => stated,
            _ when columns.ListingCurrency >= 0 && ofColumn is not null => ofColumn,
            _ when security.Currency is null || (columns.ValueKind.Rank == 0 && !ValueIsShown) => "",
            _ => HasQuantity(row) ? null : ofColumn ?? "",
        };
    }

    [GeneratedRegex(@"^-?[0-9]{1,3},[0-9]{3}(\.[0-9]*)?$")]
    private static partial Regex SplitNumber();
}
