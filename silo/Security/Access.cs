using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Silo.Security;

/// <summary>What a route asks of its caller. A route that says nothing needs a reader of every book.</summary>
internal enum Need
{
    /// <summary>Health checks, and the page that signs in.</summary>
    Nothing,

    /// <summary>Any valid credential.</summary>
    SignIn,

    /// <summary>May read the route's book and compute on it.</summary>
    Reader,

    /// <summary>May also change it.</summary>
    Writer,
}

/// <summary>A route's <see cref="Silo.Security.Need"/>, as metadata.</summary>
internal sealed record Guarded(Need Need);

/// <summary>Who is calling, and their roles, each written <c>book:reader</c> or <c>book:writer</c>. The book <c>*</c> is every book.</summary>
internal sealed record Access(string User, IReadOnlyList<string> Roles)
{
    public const string RolesPattern = @"^\s*((\*|[A-Za-z0-9._-]+):(reader|writer)(\s+|$))+$";

    /// <summary>Anyone on the machine of a server without credentials.</summary>
    public static Access Local { get; } = new("local", ["*:writer"]);

    /// <summary>The caller of a route that needed a sign-in.</summary>
    public static ValueTask<Access?> BindAsync(HttpContext context) => new(context.Features.Get<Access>());

    public static Access Of(ClaimsPrincipal token, string roleClaim) => new(
        token.FindFirstValue("preferred_username") ?? token.FindFirstValue("sub") ?? "unnamed",
        [.. token.FindAll(roleClaim).SelectMany(claim => claim.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries))]);

    /// <summary>A key is 256 random bits, so a plain hash of it can't be searched.</summary>
    public static string NewKey() => "rg_" + RandomNumberGenerator.GetHexString(64, lowercase: true);

    public static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    public bool May(Need need, string book) => need <= Need.SignIn || Has(book, "writer") || (need == Need.Reader && Has(book, "reader"));

    public void Demand(Need need, string book)
    {
        if (!May(need, book))
            throw new InputException(null, $"{User} needs the role {book}:{Keyword.Of(need)} for this. Ask for a token that has it.", Refusal.Denied);
    }

    private bool Has(string book, string role) => Roles.Any(held => held == $"*:{role}" || held.Equals($"{book}:{role}", StringComparison.OrdinalIgnoreCase));
}
