using Orleans.Concurrency;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>One job's progress and results. The key is <c>book/run</c>. Any call resumes a run that a lost silo left unfinished.</summary>
[Alias("riskgrid.run")]
internal interface IRunGrain : IGrainWithStringKey
{
    /// <summary>Starts it, unless it has been started already.</summary>
    [Alias("start")]
    Task<RunStatus> Start(RiskRequest request, string by, string? owner);

    /// <summary>Answers when it has finished, or after the wait.</summary>
    [Alias("status")]
    [AlwaysInterleave]
    Task<RunStatus> Status(TimeSpan wait);

    [Alias("cancel")]
    Task<RunStatus> Cancel();

    /// <summary>Where its result is stored, once it has completed. Any silo reads that directly.</summary>
    [Alias("pieces")]
    Task<RunPieces> Pieces();

    /// <summary>Removes it and its results, unless it is running.</summary>
    [Alias("delete")]
    Task Delete();
}
