namespace RiskGrid.Grains;

/// <summary>A portfolio's net positions, and the parts that they are the sum of.</summary>
internal sealed record PositionParts(NetPositions All, NetPositions Own, (string Id, NetPositions Positions)[] Children);

/// <summary>A portfolio's own positions as its book states them, with repeated rows added up.</summary>
internal sealed class StatedPositions
{
    private readonly NetPositions quantities;
    private readonly (int Slot, double Value, Place Place)[] values;

    public StatedPositions(Portfolio portfolio, BookCatalog book)
    {
        var rows = portfolio.Positions.GroupBy(position => book.IndexOfInstrument(position.Instrument)).ToList();
        quantities = new([.. rows.Select(same => same.Key)], [.. rows.Select(same => same.Sum(position => position.Quantity))]);
        values = [.. rows.SelectMany((same, slot) => same
            .Where(position => position.Value != 0)
            .Select(position => (slot, position.Value, portfolio.PlaceOf(position))))];
    }

    /// <summary>The sum of the parts. Instruments are in the order in which the parts first hold them.</summary>
    public static NetPositions Net(NetPositions[] parts, BookCatalog book)
    {
        var slots = new int[book.Book.Instruments.Count];
        List<int> instruments = [];
        List<double> sums = [];
        foreach (var part in parts)
        {
            for (var i = 0; i < part.Instruments.Length; i++)
            {
                ref var slot = ref slots[part.Instruments[i]];
                if (slot == 0)
                {
                    instruments.Add(part.Instruments[i]);
                    sums.Add(0);
                    slot = sums.Count;
                }

                sums[slot - 1] += part.Quantities[i];
            }
        }

        return new([.. instruments], [.. sums]);
    }

    /// <summary>The quantities, where a stated value buys as many units as it does on the day for which the book is stated.</summary>
    public async ValueTask<NetPositions> Sized(SiloCache cache, Valuation valuation)
    {
        if (values.Length == 0)
            return quantities;

        var stated = await cache.Valuation(valuation with { Basis = valuation.Basis with { Day = valuation.Basis.StatedDay } });
        var units = await stated.Units(Array.ConvertAll(values, position => quantities.Instruments[position.Slot]));
        var (sized, problems) = (quantities.Quantities.ToArray(), new ProblemList());
        foreach (var ((slot, value, place), unit) in values.Zip(units))
        {
            if (!(Math.Abs(sized[slot] += value / unit.Value) <= Limits.Amount))
                problems.Add(place, $"\"{unit.Id}\" is worth nothing on this date, so a value can't size it. Give a quantity.");
        }

        problems.ThrowIfAny();
        return quantities with { Quantities = sized };
    }
}
