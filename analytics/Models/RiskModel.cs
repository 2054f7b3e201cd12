using RiskGrid.Analytics.Books;

namespace RiskGrid.Analytics.Models;

/// <summary>A way to forecast VaR and ES from holdings and the market's history. Immutable.</summary>
internal abstract class RiskModel
{
    /// <summary>As the user wrote it.</summary>
    public virtual string Name { get; set; } = "";

    public abstract HistoryNeed Need { get; }

    /// <summary>Whether its scenarios depend on the holdings. If not, one fit serves every portfolio, through <see cref="FittedModel.For"/>.</summary>
    public virtual bool IsPortfolioSpecific => false;

    public virtual bool HasShortfall => true;

    /// <summary>Whether it has scenarios over a longer horizon. Otherwise the one-day figures are scaled by √days.</summary>
    public virtual bool SimulatesHorizon => false;

    /// <summary>Its one-day form for a P&amp;L series whose factors are not known. Null if it can't do without them.</summary>
    public virtual PnlModel? WithoutFactors => null;

    /// <summary>The model for a level, where the history that it needs depends on the horizon.</summary>
    public virtual RiskModel At(RiskLevel level) => this;

    /// <summary>What a user should know about any result of this model at this level.</summary>
    /// <exception cref="InputException">The model can't work at this level.</exception>
    public virtual IEnumerable<string> Caveats(RiskLevel level) => [];

    /// <summary>Prepares the forecast for the day after the history.</summary>
    public abstract FittedModel Fit(MarketHistory history, Holdings holdings, RiskLevel level);

    /// <summary>Prepares one-day forecasts for days within the history, with the holdings fixed.</summary>
    public abstract IForecaster Roll(MarketHistory history, Holdings holdings, double alpha);

    /// <summary>Refuses a forecast from so few days, naming a model that would work.</summary>
    public void CheckHistory(int days, DateOnly last, string otherRemedy = "Add earlier prices")
    {
        if (days < Need.Minimum)
        {
            throw new InputException(
                new Place("--model"),
                $"{Name} needs {Need.Minimum:N0} daily changes, and the market has {days:N0} up to {last:O}. {otherRemedy}"
                + (days >= 20 ? $", or use a model that fits, such as --model {HistoryNeed.ModelThatFits(days)}." : "."));
        }
    }

    private protected static IEnumerable<string> ThinTail(int window, double alpha)
    {
        if (alpha * window < 1)
        {
            yield return $"At {new Confidence(1 - alpha)}, a window of {window:N0} days is expected to hold no loss beyond VaR, so VaR is understated. "
                + $"Use a window of at least {Math.Ceiling(1 / alpha):N0}.";
        }
    }
}
