using System.Collections;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Reflection;
using Microsoft.Extensions.Configuration;
using RiskGrid.Analytics.Problems;
using RiskGrid.Silo.Hosting;

namespace RiskGrid.Silo.Settings;

/// <summary>Reads a server's settings, and refuses to start on any that are unknown, out of range or unsafe. No message repeats a value.</summary>
internal static class SettingsCheck
{
    /// <param name="isGuarded">Whether the server asks for credentials even if these settings have none.</param>
    public static ServerSettings Read(IConfiguration configuration, bool isGuarded = false)
    {
        var problems = new ProblemList();
        var section = configuration.GetSection(ServerSettings.Section);
        CheckKeys(section, typeof(ServerSettings), problems);
        problems.ThrowIfAny();

        var settings = section.Get<ServerSettings>() ?? new();
        CheckValues(settings, ServerSettings.Section, problems);
        CheckStorage(settings.Storage, problems);
        CheckCluster(settings.Cluster, problems);
        if (settings.Security.Jwt is { } jwt)
            CheckJwt(jwt, problems);
        foreach (var url in Urls(configuration))
            CheckUrl(url, isGuarded || settings.Security.HasCredentials, problems);
        problems.ThrowIfAny();
        return settings;
    }

    /// <summary>Every address that the web server's usual settings ask it to listen on.</summary>
    public static List<string> Urls(IConfiguration configuration)
    {
        IEnumerable<string> List(string key) => configuration[key]?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];
        var urls = List("urls").Any()
            ? List("urls")
            : List("http_ports").Select(port => $"http://*:{port}").Concat(List("https_ports").Select(port => $"https://*:{port}"));
        return [.. urls, .. configuration.GetSection("Kestrel:Endpoints").GetChildren().Select(endpoint => endpoint["Url"] ?? "")];
    }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static Place At(string key) => new($"{ServerSettings.Section}:{key}");

    private static void CheckStorage(StorageSettings storage, ProblemList problems)
    {
        if (storage.AccountUri is not { } account)
            return;
        if (storage.ConnectionString is not null)
            problems.Add(At("Storage"), "it has both a ConnectionString and an AccountUri. Keep one.");
        if (account is not { IsAbsoluteUri: true, Scheme: "https", Query: "" } || !account.Host.Contains(".blob.", StringComparison.Ordinal))
            problems.Add(At("Storage:AccountUri"), "write the account's blob address, like https://ACCOUNT.blob.core.windows.net.");
    }

    private static void CheckCluster(ClusterSettings cluster, ProblemList problems)
    {
        string?[] files = [cluster.CertificatePath, cluster.KeyPath, cluster.AuthorityPath];
        if (files.Any(file => file is not null) && !files.All(File.Exists))
            problems.Add(At("Cluster"), "mutual TLS needs CertificatePath, KeyPath and AuthorityPath, each a PEM file that exists.");
        var address = problems.Try(() => ClusterHosting.Address(cluster));
        if (address is not null && !IPAddress.IsLoopback(address) && cluster is { CertificatePath: null, WaiveTls: false })
        {
            problems.Add(
                At("Cluster:Address"),
                "off loopback, anyone who reaches a silo's port can read and change every book. Set CertificatePath, KeyPath and AuthorityPath, or WaiveTls.");
        }
    }

    private static void CheckJwt(JwtSettings jwt, ProblemList problems)
    {
        if (jwt is not ({ Authority: not null, SigningKey: null } or { Authority: null, Issuer: not null, SigningKey: not null }))
            problems.Add(At("Security:Jwt"), "give an Authority, or an Issuer and a SigningKey.");
        var isSafe = Uri.TryCreate(jwt.Authority, UriKind.Absolute, out var uri) && (uri.Scheme == "https" || uri.IsLoopback);
        if (jwt.Authority is not null && !isSafe)
            problems.Add(At("Security:Jwt:Authority"), "write an https address.");
    }

    private static void CheckUrl(string url, bool hasCredentials, ProblemList problems)
    {
        var named = url.Replace("//*", "//any", StringComparison.Ordinal).Replace("//+", "//any", StringComparison.Ordinal);
        if (!Uri.TryCreate(named, UriKind.Absolute, out var uri) || uri is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            problems.Add(new Place("--urls"), $"that is not an address to listen on. Write it like {GridServer.DefaultUrl}.");
        }
        else if (!hasCredentials && !IsLoopback(BindingAddress.Parse(url).Host))
        {
            problems.Add(
                new Place("--urls"),
                $"{url} is not on loopback, and no credentials are set, so anyone could read and change every book. "
                + $"Make a key with riskgrid key, or listen on {GridServer.DefaultUrl}.");
        }
    }

    private static IEnumerable<PropertyInfo> Properties(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private static bool IsGroup(Type type) => type.Namespace?.StartsWith("RiskGrid", StringComparison.Ordinal) == true;

    private static void CheckKeys(IConfigurationSection section, Type type, ProblemList problems)
    {
        var known = IsGroup(type) ? Properties(type).ToList() : [];
        foreach (var child in section.GetChildren())
        {
            // A list or a dictionary takes any key.
            var childType = IsGroup(type)
                ? known.Find(property => property.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase))?.PropertyType
                : type.GenericTypeArguments.LastOrDefault();
            if (childType is null)
                problems.Add(new Place(child.Path), $"there is no such setting. {Spelling.Remedy(child.Key, known.Select(property => property.Name))}");
            else if (child.Value is { Length: > 0 } value && !Converts(value, childType))
                problems.Add(new Place(child.Path), WrongValue(childType));
            else
                CheckKeys(child, childType, problems);
        }
    }

    private static string WrongValue(Type type) => IsGroup(type) || type.IsAssignableTo(typeof(IEnumerable))
        ? "it holds further settings, and not a value."
        : $"its value is not a valid {(Nullable.GetUnderlyingType(type) ?? type).Name}.";

    private static bool Converts(string value, Type type)
    {
        var converter = TypeDescriptor.GetConverter(type);
        return converter.CanConvertFrom(typeof(string)) && converter.IsValid(value);
    }

    private static void CheckValues(object group, string path, ProblemList problems)
    {
        List<ValidationResult> faults = [];
        Validator.TryValidateObject(group, new(group), faults, validateAllProperties: true);
        foreach (var fault in faults)
            problems.Add(new Place($"{path}:{fault.MemberNames.First()}"), fault.ErrorMessage!);
        foreach (var property in Properties(group.GetType()))
        {
            var value = property.GetValue(group);
            if (value is not null && IsGroup(property.PropertyType))
                CheckValues(value, $"{path}:{property.Name}", problems);
            if (value is not IDictionary groups)
                continue;
            foreach (var name in groups.Keys)
                CheckValues(groups[name]!, $"{path}:{property.Name}:{name}", problems);
        }
    }
}
