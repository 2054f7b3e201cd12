using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>A contract on some units of another instrument. The quantity is a number of contracts.</summary>
public abstract record Derivative : Instrument
{
    private protected Derivative()
    {
    }

    public required Instrument Underlying { get; init; }

    /// <summary>Units of the underlying in one contract.</summary>
    public required double Multiplier { get; init; }

    internal override PricedAsset? Asset => Underlying.Asset;

    internal override bool IsContract => true;

    internal override void CheckTerms(ProblemList problems)
    {
        Underlying.CheckTerms(problems);
        CheckPositive(problems, "multiplier", Multiplier);
        if (Underlying.Currency != Currency)
        {
            problems.Add(
                At("currency"),
                $"\"{Id}\" is in {Currency}, but its underlying \"{Underlying.Id}\" is in {Underlying.Currency}. Give both the same currency.");
        }
    }

    internal override Instrument QuotedOn(DateOnly date)
    {
        var pinned = Underlying.QuotedOn(date);
        return ReferenceEquals(pinned, Underlying) ? this : this with { Underlying = pinned };
    }

    internal override void Require(MarketNeeds needs) => Underlying.Require(needs);
}
