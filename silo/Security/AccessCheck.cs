using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.Extensions.Configuration;
using Microsoft.IdentityModel.Tokens;
using RiskGrid.Grains.Messages;
using RiskGrid.Silo.Api;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Security;

/// <summary>Checks where each request comes from, who sends it, and that they may do what its route does.</summary>
internal static class AccessCheck
{
    /// <summary>
    /// Holds a browser's token, out of reach of scripts. It is checked like any other, so every silo accepts it and revoking it works at once.
    /// </summary>
    public const string Cookie = "riskgrid_token";

    public static IServiceCollection AddSecurity(this IServiceCollection services, SecuritySettings security)
    {
        if (security.Jwt is not { } jwt)
            return services;

        // Not AddAuthentication, which would also set up keys on disk that nothing here uses.
        services.AddAuthenticationCore().AddWebEncoders().AddSingleton<IAuthenticationConfigurationProvider, NoOtherSettings>();
        new AuthenticationBuilder(services).AddJwtBearer(options =>
        {
            options.Authority = jwt.Authority;
            options.Audience = jwt.Audience;
            options.MapInboundClaims = false;
            options.RequireHttpsMetadata = false;
            options.TokenValidationParameters.ValidIssuer = jwt.Issuer;
            options.TokenValidationParameters.ClockSkew = TimeSpan.FromSeconds(30);
            if (jwt.SigningKey is not null)
                options.TokenValidationParameters.IssuerSigningKey = new SymmetricSecurityKey(Encoding.UTF8.GetBytes(jwt.SigningKey));
            options.Events = new() { OnMessageReceived = received => Task.FromResult(received.Token = Token(received.Request)) };
        });
        return services;
    }

    public static TBuilder Needs<TBuilder>(this TBuilder route, Need need) where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new Guarded(need));

    /// <inheritdoc cref="Guarded.OnSomePortfolio"/>
    public static TBuilder NeedsOnSomePortfolio<TBuilder>(this TBuilder route, params Need[] anyOf) where TBuilder : IEndpointConventionBuilder =>
        route.WithMetadata(new Guarded(anyOf[0], anyOf));

    public static IApplicationBuilder UseSecurity(this IApplicationBuilder app)
    {
        var security = app.ApplicationServices.GetRequiredService<ServerSettings>().Security;
        return app.Use(async (context, next) =>
        {
            var request = context.Request;
            var headers = context.Response.Headers;
            headers.XContentTypeOptions = "nosniff";
            headers.CacheControl = "no-store";
            headers.XFrameOptions = "DENY";
            headers["Referrer-Policy"] = "same-origin";
            CheckSource(request, security);
            var endpoint = context.GetEndpoint();
            var guard = endpoint?.Metadata.GetMetadata<Guarded>() ?? new(endpoint is RouteEndpoint ? Need.Reader : Need.SignIn);
            if (guard.Need != Need.Nothing)
            {
                var access = await Identify(context, security);
                if (access is null)
                {
                    headers.WWWAuthenticate = "Bearer";
                    await Problems.Write(
                        context, 401, "The token is missing, wrong or expired. Send a valid one as Authorization: Bearer, or put it in RISKGRID_TOKEN.");
                    return;
                }

                var book = request.RouteValues["book"] is string named ? Names.Book(named) : "*";
                if (!Array.Exists(guard.OnSomePortfolio, need => access.MayOnSome(need, book)))
                    access.Demand(guard.Need, book);
                context.Features.Set(access);
            }

            await next(context);
        });
    }

    public static string? Token(HttpRequest request)
    {
        if (request.Headers.Authorization is not [{ } header])
            return request.Cookies[Cookie];
        return header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) ? header["Bearer ".Length..].Trim() : null;
    }

    /// <summary>The caller, or null if they have no valid credential.</summary>
    public static async ValueTask<Access?> Identify(HttpContext context, SecuritySettings security)
    {
        if (!security.HasCredentials)
            return Access.Local;
        if (Token(context.Request) is not { Length: > 0 } token)
            return null;
        var hash = Access.Hash(token);
        foreach (var (name, key) in security.ApiKeys)
        {
            if (!CryptographicOperations.FixedTimeEquals(hash, Convert.FromHexString(key.Hash)))
                continue;
            var hasExpired = key.Expires <= context.RequestServices.GetRequiredService<TimeProvider>().GetUtcNow();
            return hasExpired ? null : new(name, key.Roles.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        }

        if (security.Jwt is null)
            return null;
        var verified = await context.AuthenticateAsync(JwtBearerDefaults.AuthenticationScheme);
        return verified.Succeeded ? Access.Of(verified.Principal, security.Jwt.RoleClaim) : null;
    }

    // A web page elsewhere can make a browser send requests here: directly, which shows in Origin, or by pointing its own name at
    // this machine, which shows in Host.
    private static void CheckSource(HttpRequest request, SecuritySettings security)
    {
        if (!security.HasCredentials && !SettingsCheck.IsLoopback(request.Host.Host))
        {
            throw new InputException(
                null, "A server without credentials answers only to localhost. Use that name, or set up a key with riskgrid key.", Refusal.Denied);
        }

        if (request.Headers.Origin.Count == 0)
            return;
        var origin = request.Headers.Origin.ToString();
        var isOwn = origin.Split("://") is ["http" or "https", var host] && host.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
        if (!isOwn && !security.AllowedOrigins.Contains(origin, StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException(
                null,
                "The request comes from a page on another site. If that is this server's proxy, add it to RiskGrid:Security:AllowedOrigins.",
                Refusal.Denied);
        }
    }

    // Tokens are set up under RiskGrid:Security alone, where the settings are checked.
    private sealed class NoOtherSettings : IAuthenticationConfigurationProvider
    {
        public IConfiguration AuthenticationConfiguration { get; } = new ConfigurationBuilder().Build();
    }
}
