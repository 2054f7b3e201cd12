namespace RiskGrid.Analytics.Books;

/// <summary>Net quantities. An instrument is its place in the book's list.</summary>
internal sealed record NetPositions(int[] Instruments, double[] Quantities);

/// <summary>A portfolio's own positions as its book states them, with repeated rows added up.</summary>
/// <param name="Instruments">Each one's place in the book's list, in the order in which the rows first name them.</param>
/// <param name="Values">The part of each position that is stated in base currency. Empty if there is none.</param>
internal sealed record StatedPositions(int[] Instruments, double[] Quantities, double[] Values)
{
    public static StatedPositions Of(Portfolio portfolio, BookCatalog book)
    {
        var rows = portfolio.Positions;
        var slots = new Dictionary<int, int>(rows.Count);
        var quantities = new double[rows.Count];
        double[] values = [];
        foreach (var row in rows)
        {
            var instrument = book.IndexOfInstrument(row.Instrument);
            var slot = slots.TryAdd(instrument, slots.Count) ? slots.Count - 1 : slots[instrument];
            quantities[slot] += row.Quantity;
            if (row.Value == 0)
                continue;
            if (values.Length == 0)
                values = new double[rows.Count];
            values[slot] += row.Value;
        }

        Array.Resize(ref quantities, slots.Count);
        Array.Resize(ref values, Math.Min(values.Length, slots.Count));
        return new([.. slots.Keys], quantities, values);
    }

    /// <summary>Whether it has any quantity or value of the instrument at a place.</summary>
    public bool Holds(int place) => Array.IndexOf(Instruments, place) is >= 0 and var slot && (Quantities[slot] != 0 || Values.ElementAtOrDefault(slot) != 0);
}
