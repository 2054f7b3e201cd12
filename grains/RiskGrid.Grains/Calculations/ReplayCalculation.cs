using RiskGrid.Analytics.Hedging;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Grains.Calculations;

/// <summary>Spreads the evenings of a replay over worker grains. Each evening sees only the data up to its own close.</summary>
internal sealed class ReplayCalculation : Calculation
{
    private const int SliceEvenings = 8;
    private const int DefaultDays = 260;

    private readonly ReplayRequest request;
    private readonly Portfolio portfolio;
    private readonly int to;

    public ReplayCalculation(ResolvedRequest resolved, ReplayRequest request, RiskRequest asked)
        : base(resolved)
    {
        portfolio = Catalog.Tree.Resolve(request.Portfolio, PortfolioOption);
        RefuseHorizon("a replay hedges for one day at a time.");
        to = Catalog.Day(request.To, new Place("--to"));
        var from = request.From is null ? DefaultFirstEvening() : Catalog.Day(request.From, new Place("--from"));
        if (from >= to || from < 0)
        {
            throw new InputException(
                new Place("--from"), $"the first evening must be before {Catalog.Calendar[to]:O}. Choose an earlier --from, or a later --to.");
        }

        if (asked.AsOf is not null && Context.LastDay != from)
            throw new InputException(new Place("--as-of"), "a replay values the book on its first evening. Give that as --from.");

        var basis = Context.Valuation.Basis with { Day = from, StatedDay = from };
        Context = Context with { LastDay = from, Valuation = Context.Valuation with { Basis = basis } };
        Admit(Model, from, "Start later");

        // A raise lasts some days, and a policy is for all of them.
        var limit = HedgeCalculation.CheckedLimit(portfolio, request.Limit ?? Catalog.Limits.Of(portfolio, LimitMeasure.Var, DateOnly.MaxValue));
        this.request = request with { AsOf = AsOf, From = AsOf, To = Catalog.Calendar[to], Limit = limit };
        Request = this.request;
        NoteUndatedQuotes(AsOf);
    }

    protected override async Task<RiskResult> Compute()
    {
        var slices = Enumerable.Range(Context.LastDay, to - Context.LastDay).Chunk(SliceEvenings).ToList();
        using var workers = new SiloWorkers(Grid, Cancellation);
        Task<WithWarnings<ReplayEvening[]>[]> Replay(List<int[]> part) => InSlots(part, workers.SlotsForSlices, (days, slot) =>
            workers.Call(slot, (worker, call) => worker.Replay(call, Context with { LastDay = days[0] }, portfolio.Id, request, days.Length)));

        // The first slice goes alone, so that a fault in the terms is reported once and not for every evening.
        var first = await Replay(slices[..1]);
        var rest = await Replay(slices[1..]);
        var evenings = Keep([.. first, .. rest]);
        return ReplayResult.Of(portfolio.Id, request.Limit!.Value, [.. evenings.SelectMany(slice => slice)]);
    }

    // The as-of date if the market goes on after it. Otherwise a year before the end, or as much of that as the model's history allows.
    private int DefaultFirstEvening() => Context.LastDay < to ? Context.LastDay : Math.Max(to - DefaultDays, Math.Min(Model.Need.Minimum, to - 1));
}
