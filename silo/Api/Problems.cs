using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Silo.Api;

/// <summary>Turns every failure into RFC 9457 problem details.</summary>
internal static partial class Problems
{
    private const int MostListed = 200;

    public static IApplicationBuilder UseProblems(this WebApplication app) => app.Use(async (context, next) =>
    {
        try
        {
            await next(context);
            if (!context.Response.HasStarted && context.Response.StatusCode >= 400)
                await Write(context, context.Response.StatusCode, Explanation(context, context.Response.StatusCode));
        }
        catch (Exception failure) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await (failure switch
            {
                InputException refusal => Refuse(context, refusal),
                JsonException json => Write(context, 400, BadField(json)),
                BadHttpRequestException { InnerException: JsonException json } => Write(context, 400, BadField(json)),
                BadHttpRequestException bad => Write(context, bad.StatusCode, bad.StatusCode == 400 ? bad.Message : Explanation(context, bad.StatusCode)),
                NotSupportedException when failure.Message.Contains("type discriminator", StringComparison.Ordinal) =>
                    Write(context, 400, "An instrument has no type. Give each one the field \"type\", such as \"equity\"."),
                _ when failure.GetBaseException() is OutOfMemoryException =>
                    Write(context, 413, "The request needs more memory than this server has. Send less at once, or give the server more."),
                ComputationException => Write(context, 422, failure.Message),
                UnavailableException => Write(context, 503, failure.Message),
                OperationCanceledException => Write(context, 409, failure.Message),
                _ => Unexpected(context, app.Logger, failure),
            });
        }
    });

    public static Task Write(HttpContext context, int status, string detail, IReadOnlyList<Problem>? problems = null)
    {
        context.Response.StatusCode = status;
        if (status is 429 or 503)
            context.Response.Headers.RetryAfter = "1";
        var document = new ProblemDocument("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail, problems ?? []);
        return context.Response.WriteAsJsonAsync(document, RiskJson.Options, Wire.ProblemMediaType);
    }

    /// <summary>Problems are worded for the command line. Any other caller gets fields in place of flags: <c>asOf</c> for <c>--as-of</c>.</summary>
    public static Problem[] InCallersWords(IEnumerable<Problem> problems, HttpContext context)
    {
        static string AsFields(string text) => Flag().Replace(text, flag => flag.Groups["name"].Value switch
        {
            "book-version" => "version",
            "trade" or "exposure" or "instrument" or "bound" or "lot" => $"{flag.Groups["name"]}s",
            "shock" or "episode" => "scenarios",
            "undo" => flag.Value,
            var name => Regex.Replace(name, "-[a-z]", word => word.Value[1..].ToUpperInvariant()),
        });
        Problem Reworded(Problem problem) => new(problem.Place is { } place ? place with { Source = AsFields(place.Source) } : null, AsFields(problem.Message));
        return [.. context.Request.Headers[Wire.Names] == Wire.Flags ? problems : problems.Select(Reworded)];
    }

    private static Task Refuse(HttpContext context, InputException refusal)
    {
        var problems = InCallersWords(refusal.Problems.Take(MostListed), context);
        return Write(context, ProblemDocument.StatusOf(refusal.Reason), string.Join('\n', problems.AsEnumerable()), problems);
    }

    private static string Explanation(HttpContext context, int status) => status switch
    {
        404 => "There is no such route. They are described at /openapi/v1.json.",
        405 => $"This route doesn't take {context.Request.Method}. It takes {context.Response.Headers.Allow}.",
        413 => "The request is larger than this server accepts. Send less, or raise the size under RiskGrid:Limits. Uploads are also bounded by its memory.",
        415 => "Send the body as JSON, with the header Content-Type: application/json.",
        429 => "Too many requests of this kind are being answered. Try again shortly.",
        _ => "The request can't be used. The routes are described at /openapi/v1.json.",
    };

    // The serializer's own message names .NET types, so only its facts are passed on.
    private static string BadField(JsonException failure)
    {
        var fault = MissingFields().Match(failure.Message) is { Success: true } missing ? $"it is missing {missing.Groups["names"].Value}"
            : failure.GetBaseException().Message.Contains(nameof(DateOnly), StringComparison.Ordinal) ? "it is not a date like 2024-12-31"
            : "it is malformed, or a field there is unknown, missing or of the wrong type";
        return $"The JSON can't be used at {failure.Path ?? "$"}: {fault}. The fields are described at /openapi/v1.json.";
    }

    private static Task Unexpected(HttpContext context, ILogger logger, Exception failure)
    {
        LogFault(logger, context.TraceIdentifier, failure);
        return Write(context, 500, $"The server has a fault of its own. Its log has the details under {context.TraceIdentifier}.");
    }

    [GeneratedRegex("(?<=^|[ (])--(?<name>[a-z]+(-[a-z]+)*)")]
    private static partial Regex Flag();

    [GeneratedRegex("missing required properties[^:]*: (?<names>'\\w+'([,;] '\\w+')*)")]
    private static partial Regex MissingFields();

    [LoggerMessage(LogLevel.Error, "Request {Request} failed")]
    private static partial void LogFault(ILogger logger, string request, Exception failure);
}
