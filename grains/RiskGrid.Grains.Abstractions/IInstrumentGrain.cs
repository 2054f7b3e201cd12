using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>A block's instruments, in the order of the book's list.</summary>
/// <param name="Units">Null for one that can't be mapped.</param>
/// <param name="Faults">Why not, by its place in the block.</param>
internal sealed record MappedBlock(MappedInstrument?[] Units, Dictionary<int, IReadOnlyList<Problem>> Faults);

/// <summary>What each of a block's instruments makes beyond its exposures in each scenario. Empty for one that is linear.</summary>
internal sealed record RepricedBlock(ReadOnlyMemory<double>[] Rows);

/// <summary>The <see cref="HeldSides"/> of each of a block's instruments.</summary>
internal sealed record BlockSides(int[] Sides);

/// <summary>
/// An instrument of one book, or in a large book a block of consecutive ones. It maps and reprices them. The key is <c>book/block</c>.
/// A call that is sent again with the same id joins the first.
/// </summary>
[Alias("riskgrid.instrument")]
internal interface IInstrumentGrain : IGrainWithStringKey
{
    [Alias("map")]
    Task<MappedBlock> Map(Valuation valuation);

    /// <summary>Over the scenarios that the context's model shares among portfolios.</summary>
    /// <param name="forecast">The caller's copy of those. If the grain shares it, the rows are already there, and none are sent.</param>
    [Alias("reprice")]
    Task<RepricedBlock> Reprice(Guid call, RiskContext context, Guid forecast);

    [Alias("stand-alone")]
    Task<UnitVars> StandAlone(Guid call, RiskContext context, BlockSides sides);
}
