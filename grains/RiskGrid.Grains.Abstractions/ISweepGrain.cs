namespace RiskGrid.Grains;

/// <summary>Removes the pieces that interrupted changes and runs have left in storage. There is one, with key zero.</summary>
[Alias("riskgrid.sweep")]
internal interface ISweepGrain : IGrainWithIntegerKey
{
    /// <summary>Returns how many it removed.</summary>
    [Alias("sweep")]
    [ResponseTimeout("01:00:00")]
    Task<int> SweepIfDue();
}
