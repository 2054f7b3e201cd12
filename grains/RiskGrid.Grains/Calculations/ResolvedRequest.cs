using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Models;
using RiskGrid.Analytics.Problems;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Grains.Calculations;

/// <summary>A request with its common options resolved: from the request, else the book's settings, else the defaults.</summary>
internal sealed record ResolvedRequest(Grid Grid, BookCatalog Catalog, RiskRequest Request, RiskContext Context, CancellationToken Cancellation)
{
    /// <summary>Whether a run is of the whole book, on the settings of its official runs.</summary>
    public static bool HasOwnSettings(RiskRequest request, BookSettings settings) =>
        request is { Portfolio: null, Horizon: null or 1, Revaluation: null or Revaluation.Full, TimeDecay: false }
        && (request.Model is null || request.Model.Trim() == (settings.Model ?? ModelCatalogue.Default))
        && (request.Confidence is null || request.Confidence == (settings.Confidence ?? Confidence.Default))
        && (request.Mapping is null || request.Mapping == (settings.Mapping ?? Mapping.Own));

    public static ResolvedRequest Resolve(Grid grid, BookRef book, BookCatalog catalog, RiskRequest request, CancellationToken cancellation)
    {
        var settings = catalog.Book.Settings;
        var problems = new ProblemList();
        var day = problems.Try(() => catalog.Day(request.AsOf ?? settings.AsOf, new Place(request.AsOf is null ? "book.json" : "--as-of")));
        var model = problems.Try(() => grid.Cache.Model(request.Model ?? settings.Model ?? ModelCatalogue.Default));
        if (request.Horizon is < 1 or > Limits.Horizon)
            problems.Add(new Place("--horizon"), $"{request.Horizon} days is out of range. Write a whole number from 1 to {Limits.Horizon}.");
        if (request.Portfolio is not null)
            problems.Try(() => catalog.Tree.Resolve(request.Portfolio, new Place("--portfolio")));
        if (request.TimeDecay && request is not (RunRequest or WhatIfRequest or HedgeTerms))
            problems.Add(new Place("--time-decay"), "time passes only in a run, a what-if, a hedge or a replay. Leave it out.");
        if (request is { TimeDecay: true, Revaluation: Revaluation.Delta or Revaluation.DeltaGamma })
            problems.Add(new Place("--time-decay"), "decay needs options to be repriced. Use --revaluation full.");
        problems.ThrowIfAny();

        // A date that a weekend's closes were passed over for stays in the request, so that repeating it says so again.
        var asked = request.AsOf ?? settings.AsOf ?? catalog.LastDate;
        var filledIn = request with
        {
            Version = book.Version,
            AsOf = CoverageSurvey.SkippedWeekend(catalog, day, asked) is null ? catalog.Calendar[day] : asked,
            Model = model!.Name,
            Confidence = request.Confidence ?? settings.Confidence ?? Confidence.Default,
            Horizon = request.Horizon ?? 1,
            Mapping = request.Mapping ?? settings.Mapping ?? Mapping.Own,

            // Clients of release 1.0 can't read "exact", so a stress test leaves its default unsaid.
            Revaluation = request.Revaluation ?? (request is StressRequest ? null : Revaluation.Full),
        };
        var level = new RiskLevel(filledIn.Confidence.Value.Alpha, filledIn.Horizon.Value);

        // The day is part of a valuation's key, so it is given only where a late start can matter.
        var firstDay = day + 1 - model.At(level).Need.Window;
        var usesWindow = request is RunRequest or WhatIfRequest or HedgeRequest or PnlHistoryRequest && catalog.LatestStart >= firstDay;
        var basis = new MappingBasis(day, day, filledIn.Mapping.Value, filledIn.Revaluation ?? Revaluation.Exact)
        {
            LeavesOutFrom = !grid.Options.LeavesOutFaults ? null : usesWindow ? Math.Max(firstDay, 1) : int.MaxValue,

            // A replay ages the options in each day's P&L, and not in its VaR.
            DaysPassing = request.TimeDecay && request is not ReplayRequest ? CalendarDaysIn(level.Horizon, catalog, day) : 0,
        };
        var context = new RiskContext(new Valuation(book, basis), model.Name, level, day);
        return new(grid, catalog, filledIn, context, cancellation);
    }

    private static int CalendarDaysIn(int horizon, BookCatalog catalog, int day) => Enumerable.Range(1, (2 * horizon) + 2)
        .Where(days => catalog.Days == CalendarDays.All || !TradingCalendar.IsWeekend(catalog.Calendar[day].AddDays(days)))
        .ElementAt(horizon - 1);
}
