using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Grains.Storage;

/// <summary>
/// Some instruments as a run mapped them, without what only repricing needs. They are laid out in columns, since arrays of numbers are
/// written many times quicker than objects.
/// </summary>
/// <param name="Places">Each one's place in the book's list.</param>
/// <param name="Ends">Where each one's exposures end in the next three lists.</param>
/// <param name="Picks">Each exposure's place in <paramref name="Factors"/>.</param>
/// <param name="Links">For each that has an index: its number here, and the places of its own price and of the index in <paramref name="Factors"/>.</param>
/// <param name="Betas">For each of those, its beta and its exposure to its own price.</param>
/// <param name="Options">The numbers of those that have greeks.</param>
/// <param name="Greeks">For each of those, all its figures, in the order in which they are declared.</param>
internal sealed record UnitPage(
    int[] Places, string[] Ids, double[] Values, int[] Ends, int[] Picks, double[] Amounts, double[] PresentValues, FactorId[] Factors,
    int[] Links, double[] Betas, int[] Options, double[] Greeks)
{
    /// <summary>The most instruments in one.</summary>
    public const int Size = 4096;

    private const int GreeksOfOne = 8;

    /// <summary>The figures of those that are bonds, by their number.</summary>
    public Dictionary<int, BondFigures> Bonds { get; init; } = [];

    public static UnitPage Of(int[] places, MappedInstrument[] units)
    {
        var factors = new OrderedDictionary<FactorId, bool>();
        int Pick(FactorId factor)
        {
            factors.TryAdd(factor, true, out var index);
            return index;
        }

        var exposures = units.Sum(unit => unit.Exposures.Length);
        int[] ends = new int[units.Length], picks = new int[exposures];
        double[] amounts = new double[exposures], presentValues = new double[exposures];
        var greeks = new double[GreeksOfOne * units.Count(unit => unit.Greeks is not null)];
        List<int> links = [], options = [];
        List<double> betas = [];
        Dictionary<int, BondFigures> bonds = [];
        var end = 0;
        for (var i = 0; i < units.Length; i++)
        {
            foreach (var exposure in units[i].Exposures)
            {
                picks[end] = Pick(exposure.Factor);
                amounts[end] = exposure.Amount;
                presentValues[end++] = exposure.PresentValue;
            }

            ends[i] = end;
            if (units[i].Link is { } link)
            {
                links.AddRange(i, Pick(link.Own), Pick(link.Index));
                betas.AddRange(link.Beta, link.Amount);
            }

            if (units[i].Bond is { } bond)
                bonds[i] = bond;
            if (units[i].Greeks is { } sensitivities)
            {
                Write(sensitivities, greeks.AsSpan(GreeksOfOne * options.Count));
                options.Add(i);
            }
        }

        return new(
            places, Array.ConvertAll(units, unit => unit.Id), Array.ConvertAll(units, unit => unit.Value), ends, picks, amounts, presentValues,
            [.. factors.Keys], [.. links], [.. betas], [.. options], greeks)
        { Bonds = bonds };
    }

    public MappedInstrument[] Units()
    {
        var exposures = Picks.Select((pick, i) => new Exposure(Factors[pick], Amounts[i], PresentValues[i])).ToArray();
        var units = Ids.Select((id, i) => new MappedInstrument(id, Values[i], 0, exposures[(i == 0 ? 0 : Ends[i - 1])..Ends[i]])).ToArray();
        foreach (var (link, beta) in Links.Chunk(3).Zip(Betas.Chunk(2)))
            units[link[0]] = units[link[0]] with { Link = new(Factors[link[1]], Factors[link[2]], beta[0], beta[1]) };
        foreach (var (option, greeks) in Options.Zip(Greeks.Chunk(GreeksOfOne).Select(GreeksOf)))
            units[option] = units[option] with { Greeks = greeks };
        foreach (var (number, bond) in Bonds)
            units[number] = units[number] with { Bond = bond };
        return units;
    }

    private static void Write(Greeks greeks, Span<double> figures)
    {
        ReadOnlySpan<double> all =
        [
            greeks.Delta, greeks.Gamma, greeks.Vega, greeks.Theta ?? 0, greeks.Rho ?? 0, greeks.CashDelta ?? 0, greeks.CashGamma ?? 0,
            greeks.ImpliedVolatility ?? 0,
        ];
        all.CopyTo(figures);
    }

    private static Greeks GreeksOf(double[] figures) => new(figures[0], figures[1], figures[2])
    {
        Theta = figures[3],
        Rho = figures[4],
        CashDelta = figures[5],
        CashGamma = figures[6],
        ImpliedVolatility = figures[7],
    };
}
