using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;

namespace RiskGrid.Grains.Services;

/// <summary>A version of RiskGrid, as the silos of a cluster see each other's. It is written into each silo's name.</summary>
/// <param name="Protocol">Goes up when a message between silos, or a stored record, changes.</param>
/// <param name="OldestProtocol">Of the silos that it can share a cluster with.</param>
internal sealed partial record Release(string Version, int Protocol, int OldestProtocol)
{
    public static Release Current { get; } =
        new(typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0], 2, 2);

    /// <summary>Release 1.0 wrote nothing into its names.</summary>
    public static Release Of(string? siloName) => Named().Match(siloName ?? "") is { Success: true, Groups: var parts }
        ? new(parts[1].Value, int.Parse(parts[2].Value, CultureInfo.InvariantCulture), int.Parse(parts[3].Value, CultureInfo.InvariantCulture))
        : new("1.0", 1, 1);

    public string NewSiloName() => $"RiskGrid_{Version}_{Protocol}_{OldestProtocol}_{Guid.NewGuid().ToString("N")[..5]}";

    public bool WorksWith(Release other) => Protocol >= other.OldestProtocol && other.Protocol >= OldestProtocol;

    [GeneratedRegex("^RiskGrid_([^_]+)_([0-9]{1,6})_([0-9]{1,6})_")]
    private static partial Regex Named();
}
