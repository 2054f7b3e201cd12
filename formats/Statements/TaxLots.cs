using RiskGrid.Formats.Books;

namespace RiskGrid.Formats.Statements;

/// <summary>What a row says about being a tax lot.</summary>
internal enum LotMark
{
    None,

    /// <summary>It has a word such as "Various" in place of the date of a purchase.</summary>
    Sum,

    /// <summary>It has the date of a purchase.</summary>
    Dated,

    /// <summary>A column says that it is a lot.</summary>
    Lot,

    /// <summary>It names no security, and so goes on from the row above.</summary>
    Unnamed,
}

/// <summary>Keeps tax lots from being added to the row that already has their sum.</summary>
internal static class TaxLots
{
    /// <param name="marks">One for each row.</param>
    /// <param name="isExport">Whether a program wrote the file. In a list that somebody keeps, a row is the sum of others by chance.</param>
    public static List<StatementRow> Without(List<StatementRow> rows, List<LotMark> marks, bool isExport, BookReading reading)
    {
        if (!isExport && marks.TrueForAll(mark => mark == LotMark.None))
            return rows;

        var isLot = new bool[rows.Count];
        foreach (var same in Enumerable.Range(0, rows.Count).GroupBy(i => (rows[i].Portfolio, rows[i].Security.Id, rows[i].Security.Currency)))
        {
            var sums = same.Where(i => marks[i] <= LotMark.Sum).ToList();
            var lots = same.Where(i => marks[i] > LotMark.Sum).ToList();
            var addUp = sums.Count > 0 && lots.Count > 0 && AddUp(sums.Select(i => rows[i]), lots.Select(i => rows[i]));

            // A purchase whose date was left blank can be as large as the others together.
            var isSure = addUp && (sums.TrueForAll(i => marks[i] == LotMark.Sum) || lots.TrueForAll(i => marks[i] > LotMark.Dated));
            var isLikely = addUp && !isSure && isExport && lots.Count > 1 && sums is [var first] && first < lots[0];
            if (isSure || isLikely)
                lots.ForEach(i => isLot[i] = true);

            if (!addUp && lots.Exists(i => marks[i] == LotMark.Unnamed))
                reading.Problems.Add(rows[lots.Find(i => marks[i] == LotMark.Unnamed)].At("instrument"), "the row has no instrument. Write it on every row.");
            else if (isLikely)
                reading.Notes.Add($"{rows[sums[0]].At()}: {same.Key.Id} is taken for the sum of the dated rows below it, which are left out.");
            else if (!addUp && sums.Count > 0 && lots.Exists(i => marks[i] == LotMark.Lot))
                reading.Notes.Add($"{rows[sums[0]].At()}: the tax lots of {same.Key.Id} don't add up to this row, so all are held. Check them.");
            else if (isExport && lots.Count == 0 && sums.Count > 2 && AddUp([rows[sums[0]]], sums.Skip(1).Select(i => rows[i])))
                reading.Notes.Add($"{rows[sums[0]].At()}: {same.Key.Id} is the sum of its other rows. If those are its tax lots, remove them.");
        }

        foreach (var (_, lot) in rows.Index().Where(row => isLot[row.Index]))
            reading.Ledger.Add(lot, RowUse.Lot, "another row has its sum");
        return [.. rows.Where((_, i) => !isLot[i])];
    }

    private static bool AddUp(IEnumerable<StatementRow> sums, IEnumerable<StatementRow> lots)
    {
        var sum = sums.Sum(row => row.Quantity ?? row.Stated.Value ?? 0);
        return Math.Abs(sum - lots.Sum(row => row.Quantity ?? row.Stated.Value ?? 0)) <= 1e-5 * Math.Abs(sum);
    }
}
