namespace RiskGrid.Grains.Caches;

/// <summary>
/// Which grain has which of a book's instruments. In a small book each has its own. A call costs as much as mapping an option does, so in a
/// large book a grain has a block of them.
/// </summary>
internal readonly record struct InstrumentBlocks(int Instruments)
{
    private const int MostApart = 64, FewestBlocks = 16, LargestBlock = 256;

    public int Size { get; } = Instruments <= MostApart ? 1 : Math.Min((Instruments + FewestBlocks - 1) / FewestBlocks, LargestBlock);

    public int Count => (Instruments + Size - 1) / Size;

    /// <summary>The places of a block's instruments in the book's list.</summary>
    public Range this[int block] => (block * Size)..Math.Min((block + 1) * Size, Instruments);

    /// <summary>The block of the instrument at a place.</summary>
    public int Of(int place) => place / Size;
}
