using RiskGrid.Silo.Security;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Api;

/// <summary>Who is signed in.</summary>
/// <param name="CanSignOut">False on a server without credentials.</param>
internal sealed record Session(string User, IReadOnlyList<string> Roles, bool CanSignOut);

/// <summary>Lets a browser sign in once, for this dashboard and for that of Orleans.</summary>
internal static class SessionRoutes
{
    public static void MapSessions(this RouteGroupBuilder api)
    {
        api.MapGet("/session", Describe).WithSummary("The caller and their roles");
        api.MapPost("/session", (HttpContext context, Access caller, ServerSettings settings) =>
        {
            if (AccessCheck.Token(context.Request) is { } token)
                context.Response.Cookies.Append(AccessCheck.Cookie, token, Options(context.Request));
            return Describe(caller, settings);
        }).WithSummary("Keeps the request's token in a cookie");
        api.MapDelete("/session", (HttpContext context) =>
        {
            context.Response.Cookies.Delete(AccessCheck.Cookie, Options(context.Request));
            return TypedResults.NoContent();
        }).WithSummary("Removes that cookie");
    }

    private static Session Describe(Access caller, ServerSettings settings) => new(caller.User, caller.Roles, settings.Security.HasCredentials);

    // Behind a proxy that ends TLS, only the browser's Origin shows that the page is on https.
    private static CookieOptions Options(HttpRequest request) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = request.IsHttps || request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal),
    };
}
