namespace RiskGrid.Grains;

/// <summary>An official run that has completed.</summary>
internal sealed record OfficialEntry(OfficialRun Run, OfficialFigures[] Portfolios);

/// <summary>What the record keeps of one portfolio in one official run.</summary>
internal sealed record OfficialFigures(string Id, double Value, double? Var, double? Es, IReadOnlyList<LimitCheck> Limits, bool Complete)
{
    public static OfficialFigures Of(PortfolioTotals risk) => new(risk.Id, risk.Value, risk.Var, risk.Es, risk.AllLimits, risk.Unmeasured is null);
}

/// <summary>An official run, and the id of the stored piece that has its <see cref="OfficialEntry"/>.</summary>
internal sealed record OfficialDay(OfficialRun Run, string Piece);

/// <summary>A book's official runs, its limit breaches, and the notifications that are still to be sent. The key is the book's name.</summary>
[Alias("riskgrid.official")]
internal interface IOfficialGrain : IGrainWithStringKey
{
    /// <summary>Makes a run its day's figure of record, and opens, ages and closes breaches. Entering it again changes nothing.</summary>
    [Alias("enter")]
    [ResponseTimeout("00:01:00")]
    Task Enter(OfficialEntry entry);

    /// <summary>Logs and notifies it, unless that has been done.</summary>
    [Alias("alert")]
    Task Alert(OfficialAlert alert);

    [Alias("record")]
    [ResponseTimeout("00:01:00")]
    Task<OfficialRecord> Record();

    /// <summary>Each day's run of record, the earliest day first.</summary>
    [Alias("days")]
    [ResponseTimeout("00:01:00")]
    Task<OfficialDay[]> Days();

    [Alias("breaches")]
    [ResponseTimeout("00:01:00")]
    Task<BreachList> Breaches();

    [Alias("acknowledge")]
    Task<Breach> Acknowledge(string breach, string by, string comment);

    /// <summary>Tries the notifications that are due.</summary>
    [Alias("notify")]
    [ResponseTimeout("00:05:00")]
    Task Notify();

    [Alias("delete")]
    [ResponseTimeout("00:30:00")]
    Task Delete();
}
