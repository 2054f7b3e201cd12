using RiskGrid.Analytics.Market;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains;

/// <summary>One factor of one book: its history, its EWMA variance and its row of the covariance matrix. The key is <c>book/factor</c>.</summary>
[Alias("riskgrid.factor")]
internal interface IFactorGrain : IGrainWithStringKey
{
    [Alias("history")]
    Task<FactorHistory> History(BookRef book);

    /// <summary>Its covariance with each of the factors, forecast at the close of the valuation's day. With itself, that is its variance.</summary>
    [Alias("covariances")]
    Task<double[]> Covariances(Valuation valuation, FactorList others);
}
