using System.Text.Json;
using System.Text.Json.Serialization;
using RiskGrid.Grains.Serialization;

namespace RiskGrid.Client;

/// <summary>What the HTTP client and the server must agree on.</summary>
internal static class Wire
{
    public const string Prefix = "/api/v1";
    public const string IdempotencyKey = "Idempotency-Key";

    /// <summary>The header, and its value, with which the command line asks for errors in its own words.</summary>
    public const string Names = "RiskGrid-Names", Flags = "flags";

    public const string ProblemMediaType = "application/problem+json";
    public const string BackupMediaType = "application/x-tar";

    /// <summary>A whole book that has been read already, with its series packed.</summary>
    public const string BookMediaType = "application/vnd.riskgrid.book+json";

    public static JsonSerializerOptions BookOptions { get; } = new(CompactJson.Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.Never,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The last part of the route that computes a kind of request.</summary>
    public static string Route(string kind) => kind is "run" or "backtest" or "replay" ? kind + "s" : kind;
}
