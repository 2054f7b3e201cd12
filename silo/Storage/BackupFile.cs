using RiskGrid.Grains.Storage;
using RiskGrid.Grains.Upkeep;

namespace RiskGrid.Silo.Storage;

/// <summary>A backup on the caller's disk.</summary>
internal static class BackupFile
{
    /// <summary>Refuses one that is not whole, and returns how many books it holds.</summary>
    public static async Task<int> Check(string path, CancellationToken cancellation)
    {
        if (!File.Exists(path))
            throw new InputException(new Place(path), "there is no such file. Check the path.");
        await using var file = File.OpenRead(path);
        return await Backup.Entries(file, cancellation).CountAsync(entry => entry.Name.StartsWith($"{Store.Book}/", StringComparison.Ordinal), cancellation);
    }
}
