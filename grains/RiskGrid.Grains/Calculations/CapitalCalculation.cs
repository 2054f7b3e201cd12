using RiskGrid.Analytics.Capital;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Has every portfolio's grain work out its charge.</summary>
internal sealed class CapitalCalculation : Calculation
{
    private readonly double specificRisk;

    public CapitalCalculation(ResolvedRequest resolved, CapitalRequest request, RiskRequest asked)
        : base(resolved)
    {
        if (asked.Horizon is not (null or BaselCapital.Horizon) || (asked.Confidence ?? Confidence.Default) != Confidence.Default)
            throw new InputException(null, "The rules fix capital at 99% for ten days. Leave the confidence and the horizon out.");
        if (request.SpecificRisk is not (>= 0 and <= Limits.Amount) || (request.SpecificRisk > 0 && Tops().Count > 1))
        {
            throw new InputException(
                new Place("--specific-risk"), "write a positive amount, and name the portfolio that it is for if the book has several roots.");
        }

        specificRisk = request.SpecificRisk;
        Request = request with { Confidence = Confidence.Default, Horizon = BaselCapital.Horizon };
        Context = Context with { Level = new(BaselCapital.Alpha, BaselCapital.Horizon, Simulated: false) };
        var backtestStart = Math.Max(Context.LastDay - BaselCapital.BacktestDays, 0);
        Admit(Model, backtestStart, "Its backtest starts there, 250 days before the as-of date. Add earlier prices");
        RefuseModelWithoutShortfallLevel();
    }

    protected override async Task<RiskResult> Compute()
    {
        var top = Tops()[0].Id;
        var shares = Shares.Of(Scope(), _ => 1);
        return new CapitalResult(await OnWorkers(shares, (worker, call, index) => worker.Capital(call, Context, shares[index], top, specificRisk)));
    }

    // A model that describes only the far tail would give the ES at 97.5% from outside what it was fitted to.
    private void RefuseModelWithoutShortfallLevel()
    {
        try
        {
            _ = Model.Caveats(Context.Level with { Alpha = BaselCapital.ShortfallAlpha });
        }
        catch (InputException)
        {
            throw new InputException(
                new Place("--model"), $"capital also reports ES at 97.5%, which {Model.Name} doesn't reach. Set tail=0.025 or more, or choose another model.");
        }
    }
}
