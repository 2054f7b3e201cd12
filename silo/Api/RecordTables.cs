using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Results;
using static RiskGrid.Formats.Results.Shown;

namespace RiskGrid.Silo.Api;

/// <summary>What a server records about a book, as tables for CSV and the terminal.</summary>
internal static class RecordTables
{
    public static ResultTable Of(RiskHistory history) => ResultTable.Of(
        "days", history.Days,
        new("date", "Date", Date, d => d.Date),
        new("portfolio", "Portfolio", Text, d => d.Portfolio),
        new("value", "Value", Whole, d => d.Value),
        new("var", "VaR", Whole, d => d.Var),
        new("es", "ES", Whole, d => d.Es),
        new("limit", "Limit", Whole, d => d.Limit),
        new("limitUse", "Limit use", Percent, d => d.LimitUse),
        new("incomplete", "Incomplete", YesNo, d => !d.Complete),
        new("restated", "Restated", YesNo, d => d.Restated));

    public static ResultTable Of(BreachList list) => ResultTable.Of(
        "breaches", list.Breaches,
        new("id", "Id", Text, b => b.Id),
        new("portfolio", "Portfolio", Text, b => b.Portfolio),
        new("measure", "Limit on", Text, b => RiskLimit.Name(b.Measure, b.Subject)),
        new("since", "Since", Date, b => b.Since),
        new("days", "Days", Whole, b => b.Days),
        new("value", "Figure", Whole, b => b.Value),
        new("limit", "Limit", Whole, b => b.Limit),
        new("state", "State", Text, b => Keyword.Of(b.State)),
        new("acknowledgedBy", "Acknowledged by", Text, b => b.Acknowledged?.By),
        new("comment", "Comment", Text, b => b.Acknowledged?.Comment),
        new("closedAt", "Closed", Text, b => Time(b.Closed?.At)));

    public static ResultTable Of(IEnumerable<TradeRecord> trades) => ResultTable.Of(
        "trades", trades,
        new("id", "Id", Text, t => t.Id),
        new("date", "Date", Date, t => t.Date),
        new("portfolio", "Portfolio", Text, t => t.Portfolio),
        new("instrument", "Instrument", Text, t => t.Instrument),
        new("quantity", "Quantity", Number, t => t.Quantity),
        new("version", "Version", Whole, t => t.Version),
        new("by", "By", Text, t => t.By));

    public static ResultTable Of(IEnumerable<BookVersion> versions) => ResultTable.Of(
        "versions", versions,
        new("version", "Version", Whole, v => v.Version),
        new("at", "At", Text, v => Time(v.At)),
        new("by", "By", Text, v => v.By),
        new("change", "Change", Text, v => v.Change));

    private static string? Time(DateTimeOffset? at) => at?.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", System.Globalization.CultureInfo.InvariantCulture);
}
