using System.Numerics;

namespace RiskGrid.Analytics.Market;

/// <summary>
/// Numbers factors from zero, in the order in which they first come. A run does this twice for each position, where a dictionary
/// is slower and leaves garbage.
/// </summary>
/// <param name="factors">Receives them. It must have room for all.</param>
/// <param name="cells">Zeros, as many as <see cref="CellsFor"/> says. They become a hash table of each factor's number, plus one.</param>
internal ref struct FactorNumbering(Span<FactorId> factors, Span<int> cells)
{
    private readonly Span<FactorId> factors = factors;
    private readonly Span<int> cells = cells;

    public int Count { get; private set; }

    public static int CellsFor(int factors) => (int)BitOperations.RoundUpToPowerOf2((uint)(2 * factors));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(FactorId factor)
    {
        var cell = factor.GetHashCode() & (cells.Length - 1);
        while (cells[cell] != 0 && factors[cells[cell] - 1] != factor)
            cell = (cell + 1) & (cells.Length - 1);
        if (cells[cell] == 0)
        {
            factors[Count] = factor;
            cells[cell] = ++Count;
        }

        return cells[cell] - 1;
    }
}
