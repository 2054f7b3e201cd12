using Orleans.Concurrency;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>A book's list of versions. The key is the book's name.</summary>
[Alias("riskgrid.book")]
internal interface IBookGrain : IGrainWithStringKey
{
    /// <summary>A version, or the latest.</summary>
    [Alias("pin")]
    [AlwaysInterleave]
    Task<BookRef> Pin(int? version);

    /// <summary>Newest first.</summary>
    [Alias("versions")]
    [AlwaysInterleave]
    Task<BookVersion[]> Versions(int? before, int count);

    [Alias("commit")]
    [ResponseTimeout("00:00:30")]
    Task<BookVersion> Commit(Commit commit);

    /// <summary>An archived book can be read, but takes no changes and has no scheduled runs.</summary>
    [Alias("archive")]
    Task Archive(bool archived);

    /// <summary>Removes an archived book's versions, runs and record.</summary>
    [Alias("delete")]
    [ResponseTimeout("00:30:00")]
    Task Delete();
}
