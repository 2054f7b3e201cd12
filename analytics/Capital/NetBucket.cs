using System.Runtime.InteropServices;

namespace RiskGrid.Analytics.Capital;

/// <summary>The net sensitivity to one factor, and what one more unit of it would add to the capital.</summary>
/// <param name="place">Among the factors of its bucket.</param>
/// <param name="cell">In <see cref="NetBucket.Cells"/>.</param>
internal sealed class NetSensitivity(FrtbFactor factor, int place, int cell)
{
    public FrtbFactor Factor => factor;

    public int Place => place;

    public int Cell => cell;

    /// <summary>The next of its bucket with the same name. They form a ring, which spares a list for each name.</summary>
    public NetSensitivity Namesake
    {
        get => field ?? this;
        set;
    }

    public double Amount { get; set; }

    public double Down { get; set; }

    public double PerAmount { get; set; }

    public double PerDown { get; set; }

    public double Allocated => (Amount * PerAmount) + (Down * PerDown);
}

/// <summary>The net sensitivities of one class, measure and bucket. They differ by name, and by a few other marks that make a cell.</summary>
internal sealed class NetBucket
{
    private readonly Dictionary<string, NetSensitivity> byName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(string Kind, double Tenor, double UnderlyingTenor), int> cellPlaces = [];

    public List<NetSensitivity> Nets { get; } = [];

    public List<List<NetSensitivity>> Cells { get; } = [];

    /// <summary>Any of its factors, for what they share.</summary>
    public FrtbFactor First => Nets[0].Factor;

    /// <summary>That of a factor, which is added if it is new.</summary>
    public NetSensitivity Of(FrtbFactor factor)
    {
        var marks = (factor.Kind, factor.Tenor, factor.UnderlyingTenor);
        if (!cellPlaces.TryGetValue(marks, out var cell))
        {
            cell = Cells.Count;
            cellPlaces[marks] = cell;
            Cells.Add([]);
        }

        ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(byName, factor.Name, out _);
        for (var known = first; known is not null; known = known.Namesake == first ? null : known.Namesake)
        {
            if (known.Cell == cell && known.Factor.Rating == factor.Rating)
                return known;
        }

        var net = new NetSensitivity(factor, Nets.Count, cell);
        first ??= net;
        net.Namesake = first.Namesake;
        first.Namesake = net;
        Nets.Add(net);
        Cells[cell].Add(net);
        return net;
    }
}
