using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using RiskGrid.Analytics.Problems;
using RiskGrid.Silo.Security;

namespace RiskGrid.Silo.Api;

/// <summary>A change's request, with the headers that make it conditional and safe to send again.</summary>
internal sealed record Changing(
    string Book,
    Access Caller,
    IGrainFactory Grains,
    HttpContext Context,
    [FromHeader(Name = "If-Match")] string? IfMatch,
    [FromHeader(Name = Wire.IdempotencyKey)] string? Key,
    [FromQuery(Name = "strict")] bool Strict = false,
    [FromQuery(Name = "dryRun")] bool DryRun = false)
{
    public Task<BookVersion> Apply(BookChange change) => Commit((client, options) => client.ChangeAsync(Book, change, options));

    public async Task<BookVersion> Commit(Func<RiskGridClient, ChangeOptions, Task<BookVersion>> commit)
    {
        RefuseMisspeltSwitches();
        var version = await commit(Grains.For(Caller), new() { IfVersion = ExpectedVersion(), IdempotencyKey = Key, Strict = Strict, DryRun = DryRun });
        Context.Response.Headers.ETag = $"\"{version.Version - (DryRun ? 1 : 0)}\"";
        return version;
    }

    // Other unknown keys are passed over, as in release 1.0. A dry run that is misspelt would commit.
    private void RefuseMisspeltSwitches()
    {
        string[] switches = ["strict", "dryRun"];
        foreach (var key in Context.Request.Query.Keys.Except(switches, StringComparer.OrdinalIgnoreCase))
        {
            if (Spelling.Closest(key, switches) is { } meant)
                throw new InputException(new Place(key), $"there is no such parameter. Did you mean \"{meant}\"?");
        }
    }

    private int? ExpectedVersion()
    {
        if (Context.Request.Headers.IfNoneMatch == "*")
            return 0;
        if (IfMatch is null or "*")
            return null;

        // An ETag that is no version number can't be the current one.
        return int.TryParse(IfMatch.Trim('"'), CultureInfo.InvariantCulture, out var number) ? number : -1;
    }
}
