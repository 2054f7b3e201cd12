using System.Text;
using RiskGrid.Formats.Results;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Api;

/// <summary>A book's official runs, history, breaches and trades.</summary>
internal static class RecordRoutes
{
    private const string AsCsv = "With format=csv, as a table.";

    public static RouteGroupBuilder MapRecords(this RouteGroupBuilder group)
    {
        group.MapGet("/official", (string book, IGrainFactory grains, Access caller) => grains.For(caller).GetOfficialAsync(book))
            .WithSummary("The official runs, and any that failed or is late");
        group.MapGet("/history", async (string book, string? portfolio, DateOnly? from, DateOnly? to, string? format, IGrainFactory grains, Access caller) =>
                InFormat(format, await grains.For(caller).HistoryAsync(book, new(portfolio, from, to)), RecordTables.Of))
            .AddEndpointFilter(RefuseOtherDateForms)
            .Produces<RiskHistory>().WithSummary("Official figures by day").WithDescription(AsCsv);
        group.MapGet("/breaches", async (string book, string? format, IGrainFactory grains, Access caller) =>
                InFormat(format, await grains.For(caller).ListBreachesAsync(book), RecordTables.Of))
            .Produces<BreachList>().WithSummary("Limit breaches").WithDescription(AsCsv);
        group.MapPost("/breaches/{breach}/acknowledge", (string book, string breach, Acknowledgement said, IGrainFactory grains, Access caller) =>
                grains.For(caller).AcknowledgeAsync(book, breach, said.Comment))
            .NeedsOnSomePortfolio(Need.Limits).WithSummary("Acknowledges a breach, with a comment");
        group.MapGet("/trades", async (string book, string? format, IGrainFactory grains, Access caller, int count = 1000) =>
                InFormat(format, await grains.For(caller).ListTradesAsync(book, count), RecordTables.Of))
            .Produces<IReadOnlyList<TradeRecord>>().WithSummary("Trades since the last load, newest first, up to a count").WithDescription(AsCsv);
        return group;
    }

    public static IResult Csv(ResultTable table)
    {
        using var text = new StringWriter();
        CsvOutput.Write(table, text);

        // Excel takes a file without a byte-order mark for a legacy code page.
        return TypedResults.File([.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text.ToString())], "text/csv; charset=utf-8", $"{table.Name}.csv");
    }

    private static IResult InFormat<T>(string? format, T value, Func<T, ResultTable> table) => format switch
    {
        null or "json" => TypedResults.Ok(value),
        "csv" => Csv(table(value)),
        _ => throw new InputException(new Place("format"), $"\"{format}\" is not a choice here. Write json or csv."),
    };

    // The binder reads 02/01/2025 with the month first.
    private static ValueTask<object?> RefuseOtherDateForms(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        foreach (var key in new[] { "from", "to" })
        {
            if (call.HttpContext.Request.Query[key] is [{ Length: > 0 } text] && !DateOnly.TryParseExact(text, "O", out _))
                throw new InputException(new Place(key), $"\"{text}\" is not a date like 2024-12-31.");
        }

        return next(call);
    }
}
