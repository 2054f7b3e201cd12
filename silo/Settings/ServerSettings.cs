using System.ComponentModel.DataAnnotations;
using RiskGrid.Grains.Services;
using RiskGrid.Silo.Security;
using RiskGrid.Silo.Storage;

namespace RiskGrid.Silo.Settings;

/// <summary>A server's settings: the section <c>RiskGrid</c> of its configuration.</summary>
internal sealed class ServerSettings
{
    public const string Section = "RiskGrid";

    /// <summary>The folder of the SQLite file, where there is no cluster.</summary>
    [Required]
    public string Data { get; set; } = "riskgrid-data";

    public StorageSettings Storage { get; set; } = new();

    public ClusterSettings Cluster { get; set; } = new();

    public SecuritySettings Security { get; set; } = new();

    public RequestLimits Limits { get; set; } = new();

    public GridOptions Grid { get; set; } = new();

    /// <summary>The share of requests that are traced, where OTLP export is set up.</summary>
    [Range(0.0, 1.0)]
    public double TraceRatio { get; set; } = 1;
}

/// <summary>PostgreSQL or Azure Storage. Giving either of the first two makes the server a member of a cluster.</summary>
internal sealed class StorageSettings
{
    public string? ConnectionString { get; set => field = string.IsNullOrWhiteSpace(value) ? null : value; }

    /// <summary>The account's blob address, to be used with a managed identity.</summary>
    public Uri? AccountUri { get; set; }

    /// <summary>Of a user-assigned identity.</summary>
    public string? ClientId { get; set; }

    internal bool IsShared => ConnectionString is not null || AccountUri is not null;

    internal bool IsPostgres => ConnectionString is not null && PostgresDatabase.IsNamedBy(ConnectionString);
}

/// <summary>How a silo reaches the others.</summary>
internal sealed class ClusterSettings
{
    /// <summary>Silos with the same id and storage form one cluster. It also names their blob container.</summary>
    [Required]
    [RegularExpression("^(?=.{3,63}$)[a-z0-9]+(-[a-z0-9]+)*$", ErrorMessage = "Write 3 to 63 lower-case letters, digits and single dashes.")]
    public string Id { get; set; } = "riskgrid";

    /// <summary>The IP address or host name at which the other silos reach this one, and on which it listens for them.</summary>
    [Required]
    public string Address { get; set; } = "127.0.0.1";

    /// <summary>Zero for a free one.</summary>
    [Range(0, 65535)]
    public int SiloPort { get; set; }

    /// <summary>Where it listens for the other silos, if a relay or a port mapping leads there from <see cref="SiloPort"/>.</summary>
    [Range(0, 65535)]
    public int ListenPort { get; set; }

    /// <summary>For Orleans clients, which it lets in without any role. Zero for none.</summary>
    [Range(0, 65535)]
    public int GatewayPort { get; set; }

    /// <summary>PEM files for mutual TLS: this silo's certificate, its key, and the authority that must have issued every peer's.</summary>
    public string? CertificatePath { get; set; }

    /// <inheritdoc cref="CertificatePath"/>
    public string? KeyPath { get; set; }

    /// <inheritdoc cref="CertificatePath"/>
    public string? AuthorityPath { get; set; }

    /// <summary>Lets the silo listen off loopback without mutual TLS.</summary>
    public bool WaiveTls { get; set; }

    /// <summary>A silo that misses three probes in a row is taken for dead.</summary>
    [Range(typeof(TimeSpan), "00:00:00.5", "00:01:00")]
    public TimeSpan ProbeTimeout { get; set; } = TimeSpan.FromSeconds(1);
}

/// <summary>Who may use the HTTP API. With no key and no JWT issuer, anyone on this machine may, and nobody else.</summary>
internal sealed class SecuritySettings
{
    // Revoking the last key must not open the server to everyone.
    private bool hadKeys;

    /// <summary>By the name that the history of changes gives their holder.</summary>
    public Dictionary<string, ApiKeySettings> ApiKeys
    {
        get;
        set
        {
            hadKeys |= field.Count > 0;
            field = value;
        }
    } = [];

    public JwtSettings? Jwt { get; set; }

    /// <summary>Other addresses from which a browser may use the API, such as a proxy's.</summary>
    public List<string> AllowedOrigins { get; set; } = [];

    internal bool HasCredentials => hadKeys || ApiKeys.Count > 0 || Jwt is not null;
}

/// <summary>An API key, as <c>riskgrid key</c> prints it.</summary>
internal sealed class ApiKeySettings
{
    /// <summary>The key's SHA-256.</summary>
    [Required]
    [RegularExpression("^[0-9a-fA-F]{64}$", ErrorMessage = "Write the hash that riskgrid key prints, and not the key itself.")]
    public string Hash { get; set; } = "";

    /// <summary>Like <c>firm:writer</c> or <c>*:reader</c>, separated by spaces.</summary>
    [Required]
    [RegularExpression(Access.RolesPattern, ErrorMessage = "Write roles like firm:writer, *:reader or firm/Rates:trader, separated by spaces.")]
    public string Roles { get; set; } = "";

    public DateTimeOffset? Expires { get; set; }
}

/// <summary>JWT bearer tokens: from an OpenID Connect authority, or signed with a shared secret.</summary>
internal sealed class JwtSettings
{
    public string? Authority { get; set; }

    public string? Issuer { get; set; }

    [MinLength(32, ErrorMessage = "Use a secret of at least 32 characters.")]
    public string? SigningKey { get; set; }

    [Required]
    public string Audience { get; set; } = "";

    /// <summary>The claim that holds roles like <c>firm:writer</c>.</summary>
    [Required]
    public string RoleClaim { get; set; } = "roles";
}

/// <summary>What one silo accepts over HTTP.</summary>
internal sealed class RequestLimits
{
    // Reading positions and building their book takes this many times the file's size, at most.
    private const int MemoryPerByte = 32;

    [Range(1024, int.MaxValue)]
    public int UploadBytes { get; set; } = 1 << 30;

    [Range(1024, int.MaxValue)]
    public int JsonBytes { get; set; } = 16 << 20;

    [Range(1, 1000)]
    public int ConcurrentUploads { get; set; } = 2;

    /// <summary>Of hedges, correlations, reports and the like, which are neither runs nor what-ifs.</summary>
    [Range(1, 10_000)]
    public int ConcurrentCalculations { get; set; } = 16;

    [Range(1, 100_000)]
    public int ConcurrentWhatIfs { get; set; } = 256;

    /// <summary>The size at which the heap still holds all the uploads that may run at once.</summary>
    internal long LargestUnpacked => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryPerByte / ConcurrentUploads;

    internal long LargestUpload => Math.Min(UploadBytes, LargestUnpacked);
}
