using RiskGrid.Analytics.Analysis;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Models;

namespace RiskGrid.Analytics;

/// <summary>The risk of a portfolio less its benchmark, which is scaled to the same net asset value.</summary>
/// <param name="Beta">To the benchmark, over the last year's days.</param>
/// <param name="TrackingError">The volatility of the active P&amp;L over those days, for a year, as a share of the net asset value.</param>
/// <param name="Positions">The largest active positions, and then the rest as one. Their components add up.</param>
public sealed record ActiveRisk(string Benchmark, double? Beta, double TrackingError, double Var, double? Es, IReadOnlyList<ActivePosition> Positions)
{
    private const int MostPositions = 50;

    /// <param name="sold">The benchmark, held short.</param>
    internal static ActiveRisk Of(string benchmark, double nav, Holdings own, Holding[] sold, Forecast forecast, MarketHistory history, Attribution attribution)
    {
        var active = own.With(sold);
        var today = history.DateOf(history.Count - 1);
        var year = history.Last(history.End - 1 - history.Book.Calendar.OnOrBefore(today.AddYears(-1)));
        var daysInYear = year.Count * 365.25 / (today.DayNumber - history.Book.Calendar[year.Start - 1].DayNumber);
        var soldPnl = new Holdings(sold).Pnl(year);
        var variance = Covariance(soldPnl, soldPnl);
        var activePnl = active.Pnl(year);

        var parts = new Decomposition(forecast.Fit(active), active, attribution);
        double? Shortfall(RiskFigures figures) => forecast.Model.HasShortfall ? figures.Es : null;
        ActivePosition Row(string name, Holding[] held)
        {
            var component = parts.Component(held);
            return new(name, held.Sum(one => one.Quantity * one.Unit.Value), component.Var, Shortfall(component));
        }

        var positions = active.Positions.GroupBy(position => position.Unit.Id)
            .Select(same => (Held: same.ToArray(), Row: Row(same.Key, [.. same])))
            .OrderByDescending(position => Math.Abs(position.Row.ComponentVar))
            .ToList();
        ActivePosition[] rest = positions.Count > MostPositions ? [Row("(others)", [.. positions.Skip(MostPositions).SelectMany(one => one.Held)])] : [];
        return new(
            benchmark,
            variance > 0 ? -Covariance(own.Pnl(year), soldPnl) / variance : null,
            Math.Sqrt(Covariance(activePnl, activePnl) * daysInYear) / nav,
            parts.Figures.Var,
            Shortfall(parts.Figures),
            [.. positions.Take(MostPositions).Select(position => position.Row), .. rest]);
    }

    private static double Covariance(double[] one, double[] other) => MathNet.Numerics.Statistics.ArrayStatistics.Covariance(one, other);
}

/// <summary>What a portfolio holds of something beyond its benchmark.</summary>
/// <param name="Value">Zero for a benchmark's price series that the book doesn't list, which is an exposure.</param>
public sealed record ActivePosition(string Instrument, double Value, double ComponentVar, double? ComponentEs);
