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

/// <summary>A book's history of runs and its schedule. The key is the book's name.</summary>
[Alias("riskgrid.runlog")]
internal interface IRunLogGrain : IGrainWithStringKey
{
    /// <summary>Adds or updates a run. A new one is refused if too many are running, or if its day has an official run and it is no restatement.</summary>
    [Alias("record")]
    Task Record(RunSummary run, bool restates);

    /// <summary>Newest first.</summary>
    [Alias("runs")]
    Task<RunSummary[]> Runs();

    [Alias("schedule")]
    Task<Schedule?> Schedule();

    [Alias("set-schedule")]
    Task SetSchedule(Schedule? schedule);

    /// <summary>Removes every run, the schedule and the reminder.</summary>
    [Alias("delete")]
    [AlwaysInterleave]
    [ResponseTimeout("00:30:00")]
    Task Delete();

    /// <summary>Resumes unfinished runs, starts a scheduled one that is due, removes expired ones, and sees to its reminder.</summary>
    [Alias("tend")]
    [AlwaysInterleave]
    Task Tend();
}
