using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Portfolios;

/// <summary>Turns what a book states into net quantities.</summary>
internal static class Netting
{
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
    public static async ValueTask<NetPositions> Sized(Portfolio portfolio, BookCatalog book, SiloCache cache, Valuation valuation)
    {
        var (instruments, quantities, values) = book.PositionsOf(portfolio);
        if (values.Length == 0)
            return new(instruments, quantities);

        int[] slots = [.. Enumerable.Range(0, values.Length).Where(slot => values[slot] != 0)];
        var stated = await cache.Valuation(valuation with { Basis = valuation.Basis with { Day = valuation.Basis.StatedDay } });
        var units = await stated.Units(Array.ConvertAll(slots, slot => instruments[slot]));
        double[] sized = [.. quantities];
        var problems = new ProblemList();
        foreach (var (slot, unit) in slots.Zip(units))
        {
            sized[slot] += unit.Faults is null ? values[slot] / unit.Value : values[slot];
            if (Math.Abs(sized[slot]) <= Limits.Amount)
                continue;
            var row = portfolio.Positions.First(position => position.Value != 0 && book.IndexOfInstrument(position.Instrument) == instruments[slot]);
            problems.Add(portfolio.PlaceOf(row), $"\"{unit.Id}\" is worth nothing on this date, so a value can't size it. Give a quantity.");
        }

        problems.ThrowIfAny();
        return new(instruments, sized);
    }
}
