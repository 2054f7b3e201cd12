using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Caches;
using RiskGrid.Grains.Services;

namespace RiskGrid.Grains.Portfolios;

/// <summary>Turns a request's terms into the candidates of a hedge.</summary>
internal static class HedgeCandidates
{
    public static async Task<HedgeCandidate[]> For(HedgeTerms terms, CachedValuation valuation, Holdings holdings)
    {
        var book = valuation.Catalog;
        var problems = new ProblemList();
        Tradable? Parse(string name, string option) => problems.Try<Tradable?>(() => Tradable.Parse(name, book, new Place(option)));
        var usual = terms is HedgeRequest { Target: HedgeTarget.Delta }
            ? GreekHedger.Underlyings(holdings).Select(factor => new Tradable(TradeKind.Factor, factor.Name))
            : Tradable.DefaultHedges(holdings, book);
        Tradable[] tradables = terms.With.Count == 0
            ? [.. usual]
            : [.. terms.With.Select(name => Parse(name, "--with")).OfType<Tradable>().Distinct()];
        if (tradables.Length > Limits.HedgeCandidates)
        {
            throw new InputException(
                new Place("--with"), $"there are {tradables.Length:N0} candidates. Name at most {Limits.HedgeCandidates}.", Refusal.TooLarge);
        }

        Dictionary<Tradable, T> ByCandidate<T>(IReadOnlyDictionary<string, T> given, string option, Func<T, bool> isValid, string remedy)
        {
            var found = new Dictionary<Tradable, T>();
            foreach (var (name, value) in given)
            {
                // The default candidates change from one evening of a replay to the next, so there a name only has to exist.
                var tradable = Array.FindAll(tradables, candidate => Series.Key(candidate.Id) == Series.Key(name)) is [var only] ? only : Parse(name, option);
                if (tradable is { } named && !tradables.Contains(named) && (terms.With.Count > 0 || terms is HedgeRequest))
                    problems.Add(new Place(option), $"\"{name}\" is not a candidate. Add it to --with.");
                else if (!isValid(value))
                    problems.Add(new Place(option), $"the value for \"{name}\" can't be used. {remedy}");
                else if (tradable is { } known)
                    found[known] = value;
            }

            return found;
        }

        var costs = ByCandidate(terms.Costs, "--cost", cost => cost is >= 0 and <= 1e4, "Write it in basis points of notional, from 0 to 10000.");
        var bounds = ByCandidate(
            terms.Bounds, "--bound", bound => bound is { Min: null or <= 0, Max: null or >= 0 }, "The range must include zero, as in -500:0.");
        var lots = ByCandidate(terms.Lots, "--lot", lot => lot is >= 0 and <= Limits.Amount, "Write the step in which it trades, or 0 for any amount.");
        if (terms.Cost is not (null or (>= 0 and <= 1e4)))
            problems.Add(new Place("--cost"), $"{terms.Cost} is not a cost. Write it in basis points of notional, from 0 to 10000.");
        string[] free = [.. tradables.Except(costs.Keys).Select(tradable => tradable.Id)];
        if (terms.Cost is null && costs.Count > 0 && free.Length > 0)
            problems.Add(new Place("--cost"), $"there is no cost for {Spelling.List(free, 5)}. Give each one, or one for all the rest, as in --cost 2.");
        problems.ThrowIfAny();

        var units = await Answers.All(Array.ConvertAll(tradables, valuation.Unit));
        if (terms is HedgeRequest && Array.Find(units, unit => unit.Exposures.Length == 0) is { } riskless)
            throw new InputException(new Place("--with"), $"\"{riskless.Id}\" carries no market risk, so it can't hedge any. Leave it out.");
        return [.. tradables.Zip(units, (tradable, unit) => new HedgeCandidate(tradable, unit)
        {
            Cost = costs.TryGetValue(tradable, out var cost) ? cost : terms.Cost,
            Min = bounds.GetValueOrDefault(tradable)?.Min ?? double.NegativeInfinity,
            Max = bounds.GetValueOrDefault(tradable)?.Max ?? double.PositiveInfinity,
            Lot = lots.GetValueOrDefault(tradable, tradable.Kind == TradeKind.Instrument && book.Instrument(tradable.Id).IsContract ? 1 : 0),
        })];
    }
}
