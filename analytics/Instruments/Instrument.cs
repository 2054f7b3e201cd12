using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Analytics;

/// <summary>The terms of something that a portfolio can hold.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Equity), "equity")]
[JsonDerivedType(typeof(Commodity), "commodity")]
[JsonDerivedType(typeof(Crypto), "crypto")]
[JsonDerivedType(typeof(QuotedPrice), "price")]
[JsonDerivedType(typeof(Cash), "cash")]
[JsonDerivedType(typeof(Bond), "bond")]
[JsonDerivedType(typeof(Bill), "bill")]
[JsonDerivedType(typeof(FloatingRateNote), "frn")]
[JsonDerivedType(typeof(IndexLinkedBond), "linker")]
[JsonDerivedType(typeof(Future), "future")]
[JsonDerivedType(typeof(FxForward), "fx-forward")]
[JsonDerivedType(typeof(Swap), "swap")]
[JsonDerivedType(typeof(EuropeanOption), "option")]
[JsonDerivedType(typeof(AmericanOption), "american-option")]
[JsonDerivedType(typeof(CurrencyPair), "currency-pair")]
public abstract record Instrument
{
    private protected Instrument()
    {
    }

    public required string Id { get; init; }

    /// <summary>The currency of its price or its payments.</summary>
    public required Currency Currency { get; init; }

    /// <summary>Free labels to group by, such as a sector.</summary>
    public IReadOnlyDictionary<string, string> Tags { get; init; } = System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The line that defines it.</summary>
    public Place? Source { get; init; }

    /// <summary>Its type, as instruments.csv names it.</summary>
    internal abstract string AssetClass { get; }

    /// <summary>The asset whose price moves it, if any.</summary>
    internal virtual PricedAsset? Asset => null;

    /// <summary>The day from which it is gone.</summary>
    internal virtual DateOnly? Expiry => null;

    /// <summary>Whether it is worth about nothing when it is struck, so that its notional and not its value gives its size.</summary>
    internal virtual bool IsUnfunded => false;

    /// <summary>Whether it trades in whole contracts.</summary>
    internal virtual bool IsContract => false;

    /// <summary>The factors whose levels <see cref="Map"/> reads.</summary>
    /// <param name="withStandIns">False for only those that it moves with.</param>
    /// <exception cref="InputException">The market lacks some of them.</exception>
    internal List<FactorId> Factors(MarketData market, bool withStandIns = true)
    {
        var needs = new MarketNeeds(market, this);
        Require(needs);
        return needs.Found(withStandIns);
    }

    /// <summary>Value and exposures for one unit, in base currency.</summary>
    internal MappedInstrument Map(MarketSnapshot market)
    {
        if (Expiry is not { } expiry || expiry > market.Date)
            return MapLive(market);
        if (expiry <= market.AsStated.Date)
            throw Matured(market.AsStated.Date);

        // It has matured since the day for which the book is stated.
        return new(Id, 0, 0, []);
    }

    /// <summary>What one unit pays when it matures or expires.</summary>
    /// <param name="market">At the close of that day.</param>
    internal virtual IEnumerable<(Currency Currency, double Amount)> FinalPayments(MarketSnapshot market) => [];

    /// <summary>The same terms, with any quote that bears no date pinned to one.</summary>
    internal virtual Instrument QuotedOn(DateOnly date) => this;

    internal InputException Matured(DateOnly valuedOn) =>
        new(At("maturity"), $"{AssetClass} \"{Id}\" matured on {Expiry:O}, and the book is valued on {valuedOn:O}. Remove its positions, or correct the date.");

    /// <summary>Adds the terms that are out of range or contradict each other.</summary>
    internal virtual void CheckTerms(ProblemList problems)
    {
    }

    /// <summary>Terms that can be used, but look like a slip. Every result for a book that holds it repeats them.</summary>
    internal virtual IEnumerable<Doubt> Doubts() => [];

    internal abstract void Require(MarketNeeds needs);

    internal abstract MappedInstrument MapLive(MarketSnapshot market);

    /// <summary>Its tag of some name, whatever the case.</summary>
    internal string? Tag(string name) => Tags.FirstOrDefault(tag => tag.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    internal Place At(string column) => (Source ?? new Place($"instrument \"{Id}\"")) with { Column = column };

    private protected void CheckPercent(ProblemList problems, string column, double? percent)
    {
        if (percent is not (null or (>= -100 and <= 100)))
            problems.Add(At(column), $"\"{Id}\" has a {column} of {percent}%. Write it in percent, such as 1.5.");
    }

    private protected void CheckPositive(ProblemList problems, string column, double? value)
    {
        if (value is not (null or (> 0 and <= Limits.Amount)))
            problems.Add(At(column), $"the {column} of \"{Id}\" is {value}. Write a number above zero.");
    }
}
