namespace RiskGrid.Grains.Messages;

/// <summary>
/// Where a run's result is stored. Decompositions go in chunks beside the totals, so that either can be read without the other.
/// The ids are fixed when the run starts, so a run that is resumed writes over what it left, and one that is deleted leaves nothing.
/// </summary>
/// <param name="Result">The id of the piece with the result, or with its totals if there are decompositions.</param>
/// <param name="Portfolios">How many decompositions there are.</param>
internal sealed record RunPieces(string Result, int Portfolios)
{
    // Release 1.0 stored so many portfolios in each chunk, and all instruments in one piece.
    private const int FixedChunkSize = 64;

    /// <summary>The first portfolio of each chunk.</summary>
    public int[] ChunkStarts
    {
        get => field ?? [.. Enumerable.Range(0, (Portfolios + FixedChunkSize - 1) / FixedChunkSize).Select(chunk => chunk * FixedChunkSize)];
        init;
    }

    /// <summary>How many pieces hold the instruments that the chunks refer to. Null where <see cref="Units"/> has them all.</summary>
    public int? UnitPages { get; init; }

    /// <summary>How many pieces hold the parts of a large result. Zero where <see cref="Result"/> has it whole.</summary>
    public int ResultParts { get; init; }

    public string Units => $"{Result}-units";

    public IEnumerable<string> All =>
    [
        Result,
        Units,
        .. Enumerable.Range(0, ChunkStarts.Length).Select(Chunk),
        .. Enumerable.Range(0, UnitPages ?? 0).Select(UnitPage),
        .. Enumerable.Range(0, ResultParts).Select(Part),
    ];

    /// <summary>Those that a completed run has.</summary>
    public IEnumerable<string> Written => All.Where(id => (id != Result || ResultParts == 0) && (id != Units || (UnitPages is null && Portfolios > 0)));

    public string Chunk(int index) => $"{Result}-{index}";

    public string UnitPage(int index) => $"{Result}-units-{index}";

    public string Part(int index) => $"{Result}-part-{index}";
}
