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

    /// <summary>May also book trades.</summary>
    Trader,

    /// <summary>May read, set limits and acknowledge breaches.</summary>
    Limits,

    /// <summary>May do all of that, change its data and make its official runs.</summary>
    Writer,
}

/// <summary>A route's <see cref="Silo.Security.Need"/>, as metadata.</summary>
/// <param name="OnSomePortfolio">
/// Needs of which any will do on any portfolio. The route then goes only through <see cref="GuardedClient"/>, which keeps the caller to their own.
/// </param>
internal sealed record Guarded(Need Need, params Need[] OnSomePortfolio);

/// <summary>
/// Who is calling, and their roles, each written <c>book:role</c> or <c>book/portfolio:role</c>. The book <c>*</c> is every book. A portfolio's
/// name is escaped as in an address, and the role covers all below it.
/// </summary>
internal sealed record Access(string User, IReadOnlyList<string> Roles)
{
    public const string RolesPattern = @"^\s*(((\*|[A-Za-z0-9._-]+):(reader|trader|limits|writer)|[A-Za-z0-9._-]+/[^\s:]+:(reader|trader|limits))(\s+|$))+$";

    /// <summary>Anyone on the machine of a server without credentials.</summary>
    public static Access Local { get; } = new("local", ["*:writer"]);

    /// <summary>What the caller owns runs by. A token's name can be changed, so its id is from its issuer and subject.</summary>
    public string? Id { get; private init; } = $"key:{User}";

    /// <summary>The caller of a route that needed a sign-in.</summary>
    public static ValueTask<Access?> BindAsync(HttpContext context) => new(context.Features.Get<Access>());

    public static Access Of(ClaimsPrincipal token, string roleClaim)
    {
        var subject = token.FindFirstValue("sub");
        string[] roles = [.. token.FindAll(roleClaim).SelectMany(claim => claim.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
        return new(token.FindFirstValue("preferred_username") ?? subject ?? "unnamed", roles)
        {
            Id = subject is null ? null : $"token:{Convert.ToHexStringLower(Hash($"{token.FindFirstValue("iss")}\n{subject}"))[..32]}",
        };
    }

    /// <summary>A key is 256 random bits, so a plain hash of it can't be searched.</summary>
    public static string NewKey() => "rg_" + RandomNumberGenerator.GetHexString(64, lowercase: true);

    public static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    /// <summary>Release 1.0 stored only a name, which can be trusted only for a key.</summary>
    public bool Owns(RunSummary run) => Id is not null && (run.Owner ?? $"key:{run.StartedBy}") == Id;

    /// <summary>On the whole book.</summary>
    public bool May(Need need, string book) =>
        need <= Need.SignIn || Granting(need).Any(scope => scope == "*" || scope.Equals(book, StringComparison.OrdinalIgnoreCase));

    /// <summary>The portfolios of a book on which the caller has a role of their own for this.</summary>
    public IEnumerable<string> Portfolios(Need need, string book) => need == Need.Writer ? [] : Granting(need)
        .Where(scope => scope.StartsWith($"{book}/", StringComparison.OrdinalIgnoreCase))
        .Select(scope => Uri.UnescapeDataString(scope[(book.Length + 1)..]));

    public bool MayOnSome(Need need, string book) => May(need, book) || Portfolios(need, book).Any();

    public void Demand(Need need, string book)
    {
        if (!May(need, book))
            throw Denied(need, book);
    }

    public InputException Denied(Need need, string scope) =>
        new(null, $"{User} needs the role {scope}:{Keyword.Of(need)} for this. Ask for a token that has it.", Refusal.Denied);

    private IEnumerable<string> Granting(Need need)
    {
        foreach (var held in Roles)
        {
            var colon = held.LastIndexOf(':');
            Need? role = held[(colon + 1)..].ToLowerInvariant() switch
            {
                "reader" => Need.Reader,
                "trader" => Need.Trader,
                "limits" => Need.Limits,
                "writer" => Need.Writer,
                _ => null,
            };
            if (colon > 0 && role is not null && (need == Need.Reader || role == need || role == Need.Writer))
                yield return held[..colon];
        }
    }
}
