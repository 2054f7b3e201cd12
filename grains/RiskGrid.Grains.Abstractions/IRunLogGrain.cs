using Orleans.Concurrency;

namespace RiskGrid.Grains;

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
