using System.Text.RegularExpressions;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Statements;

/// <summary>A total or a subtotal.</summary>
/// <param name="RowsAbove">How many of its table's holdings come before it.</param>
internal sealed record StatedTotal(Place Place, string Label, double? Value, int RowsAbove);

/// <summary>Checks a statement's totals against its rows, which shows rows that were lost or are counted twice.</summary>
internal static partial class StatedTotals
{
    // Rows are rounded, and a total may hold accrued income.
    private const double Tolerance = 0.002;

    public static bool IsLabel(string text) => Label().IsMatch(text);

    /// <summary>The places of the rows that have no quantity, and the value of the rows just below or above them, or of all: totals by another name.</summary>
    public static List<int> Unlabelled(List<StatementRow> rows, Func<string, bool> isKnown)
    {
        bool IsBare(StatementRow row) => row is { Quantity: null, Stated: { IsShown: true, Price: null, Value: not (null or 0) } }
            && !isKnown(row.Security.Id) && !SecurityKinds.IsNamedAsCash(row.Security.Id);
        bool IsSumOf(StatementRow row, IEnumerable<StatementRow> others) =>
            Math.Abs(Sum(others) - row.Stated.Value!.Value) <= 0.01 + (1e-5 * Math.Abs(Sum(others)));
        return [.. Enumerable.Range(0, rows.Count).Where(i => IsBare(rows[i]) && (
            IsSumOf(rows[i], rows.Skip(i + 1).TakeWhile(row => !IsBare(row)))
            || IsSumOf(rows[i], rows.Take(i).Reverse().TakeWhile(row => !IsBare(row)))
            || IsSumOf(rows[i], rows.Where(row => !IsBare(row)))))];
    }

    /// <param name="rows">Those of the totals' table that are held.</param>
    /// <param name="earlier">Those of the tables before it.</param>
    public static IEnumerable<string> Differences(List<StatedTotal> totals, List<StatementRow> rows, List<StatementRow> earlier)
    {
        foreach (var total in totals.Where(total => total is { Value: not null, RowsAbove: > 0 }))
        {
            var above = rows.FindAll(row => row.Line <= total.Place.Line);
            if (above.Count == 0 || above.Exists(row => row.Stated.Value is null && !row.IsEmpty))
                continue;

            // It may be the sum since any earlier total, of the account, or of the whole file.
            var stated = total.Value!.Value;
            var sinceTotals = totals.Where(other => other.Place.Line < total.Place.Line).Select(other => above.FindAll(row => row.Line > other.Place.Line));
            List<List<StatementRow>> spans = [above, above.FindAll(row => row.Portfolio == above[^1].Portfolio), [.. earlier, .. above], .. sinceTotals];
            if (spans.Exists(span => Fits(span, stated)) || AnyTailFits(above, stated) || MixesCurrencies(above))
                continue;

            var nearest = spans.Where(span => span.Count > 0).MinBy(span => Math.Abs(Sum(span) - stated))!;
            yield return $"{total.Place}: \"{total.Label}\" is {stated:N2}, but the rows above it add up to {Sum(nearest):N2}. {Cause(nearest, stated)}";
        }
    }

    private static double Sum(IEnumerable<StatementRow> rows) => rows.Sum(row => row.Stated.Value ?? 0);

    private static bool IsNear(double sum, double stated) => Math.Abs(sum - stated) <= 1 + (Tolerance * Math.Abs(stated));

    private static bool Fits(IEnumerable<StatementRow> rows, double stated) =>
        IsNear(Sum(rows), stated) || IsNear(rows.Sum(row => Math.Abs(row.Stated.Value ?? 0)), Math.Abs(stated));

    // A subtotal of a section that follows one without any.
    private static bool AnyTailFits(List<StatementRow> rows, double stated)
    {
        var sum = 0.0;
        for (var i = rows.Count - 1; i > 0; i--)
        {
            sum += rows[i].Stated.Value ?? 0;
            if (rows[i].Security.StatedKind != rows[i - 1].Security.StatedKind && IsNear(sum, stated))
                return true;
        }

        return false;
    }

    private static bool MixesCurrencies(List<StatementRow> rows) =>
        rows.Select(row => row.Stated.MayBeLocal ? row.Security.Currency?.Major.Code : CurrencyCodes.Of(row.Stated.Unit)?.Code)
            .OfType<string>().Distinct().Count() > 1;

    private static string Cause(List<StatementRow> rows, double stated)
    {
        var once = rows.DistinctBy(row => (row.Portfolio, row.Security.Id, row.Quantity)).ToList();
        if (once.Count < rows.Count && Fits(once, stated))
            return $"Rows are counted twice, the first on line {rows.Except(once).First().Line}. Remove the repeats.";
        var firsts = rows.DistinctBy(row => (row.Portfolio, row.Security.Id)).ToList();
        if (firsts.Count < rows.Count && Fits(firsts, stated))
            return $"Rows seem to be counted twice, as tax lots and as their sum, the first on line {rows.Except(firsts).First().Line}. Remove the lots.";
        return Math.Abs(Sum(rows)) > Math.Abs(stated)
            ? "Some rows may be counted twice, or be shorts without their sign. Check the file."
            : "The file may lack some holdings, whose risk is then in no figure. Check that it is whole.";
    }

    [GeneratedRegex(
        @"^((grand|sub|net|account|portfolio|fund)[ -]?)?(totals?|sum|summe|gesamt|totaal|zwischensumme|gesamtsumme)\b|\s(sub-?)?totals?:?$"
        + @"|^(net (assets?|liquidation)( value)?|(account|portfolio) value|depotwert|gesamtwert|nav):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
