using Azure.Core;
using Azure.Data.Tables;
using Azure.Identity;
using Azure.Storage.Blobs;
using RiskGrid.Grains.Storage;
using RiskGrid.Silo.Settings;

namespace RiskGrid.Silo.Storage;

/// <summary>A cluster on Azure Storage: state in blobs, and membership and reminders in tables.</summary>
internal static class AzureStorage
{
    public static ISiloBuilder UseAzureStorage(this ISiloBuilder silo, StorageSettings storage, string cluster)
    {
        var (blobs, tables) = Clients(storage);
        silo.Services.AddSingleton<IPieceList>(new BlobList(blobs.GetBlobContainerClient(cluster)));
        return silo
            .UseAzureStorageClustering(options => options.TableServiceClient = tables)
            .UseAzureTableReminderService(options => options.TableServiceClient = tables)
            .AddAzureBlobGrainStorageAsDefault(options =>
            {
                // Blob names leave out the cluster's id, so each cluster has a container of its own.
                options.BlobServiceClient = blobs;
                options.ContainerName = cluster;
                options.GrainStorageSerializer = new StateSerializer();
                options.DeleteStateOnClear = true;
            });
    }

    /// <summary>Finds out at once whether storage answers. A silo would go on trying for minutes.</summary>
    public static async Task Probe(StorageSettings storage, string cluster, CancellationToken cancellation)
    {
        var (blobs, tables) = Clients(storage);
        try
        {
            await blobs.GetBlobContainerClient(cluster).CreateIfNotExistsAsync(cancellationToken: cancellation);
            await tables.QueryAsync(maxPerPage: 1, cancellationToken: cancellation).AnyAsync(cancellation);
        }
        catch (Exception failure) when (failure is Azure.RequestFailedException or AggregateException or AuthenticationFailedException)
        {
            var cause = failure is Azure.RequestFailedException { ErrorCode: { } code } ? code : failure.GetBaseException().Message.Split('\n')[0].TrimEnd('.');
            throw new UnavailableException(
                $"Azure Storage at {blobs.Uri.Authority} can't be used: {cause}. Check the settings under RiskGrid:Storage, and that it is up.");
        }
    }

    private static (BlobServiceClient, TableServiceClient) Clients(StorageSettings storage)
    {
        var blobOptions = Impatient(new BlobClientOptions());
        var tableOptions = Impatient(new TableClientOptions());
        if (storage.AccountUri is { } account)
        {
            var credential = Credential(storage.ClientId);
            var tables = new Uri(account.AbsoluteUri.Replace(".blob.", ".table.", StringComparison.Ordinal));
            return (new(account, credential, blobOptions), new(tables, credential, tableOptions));
        }

        try
        {
            return (new(storage.ConnectionString, blobOptions), new(storage.ConnectionString, tableOptions));
        }
        catch (Exception failure) when (failure is FormatException or ArgumentException or InvalidOperationException)
        {
            // The cause's own message may quote the string, and with it the key.
            throw new InputException(
                new Place("RiskGrid:Storage:ConnectionString"),
                "it is not a connection string with blob and table endpoints. Copy it again from the storage account.");
        }
    }

    private static TokenCredential Credential(string? clientId)
    {
        if (Environment.GetEnvironmentVariable("AZURE_FEDERATED_TOKEN_FILE") is null)
            return new ManagedIdentityCredential(clientId is null ? ManagedIdentityId.SystemAssigned : ManagedIdentityId.FromUserAssignedClientId(clientId));
        var workload = new WorkloadIdentityCredentialOptions();
        workload.ClientId = clientId ?? workload.ClientId;
        return new WorkloadIdentityCredential(workload);
    }

    // By default a request is retried for minutes. A caller is better served by a clear error, since every change is safe to send again.
    private static T Impatient<T>(T options) where T : ClientOptions
    {
        options.Retry.MaxRetries = 2;
        options.Retry.Delay = TimeSpan.FromMilliseconds(200);
        options.Retry.NetworkTimeout = TimeSpan.FromSeconds(8);
        return options;
    }

    // Orleans names a blob by the state's name, a dash, the grain's id and ".json". It keeps an ETag as a header has it, in quotation marks.
    private sealed class BlobList(BlobContainerClient container) : IPieceList
    {
        private const string Prefix = $"{Store.Piece}-{Store.Piece}/";

        public async Task<Dictionary<string, string>> Pieces() => await container.GetBlobsAsync(default, default, Prefix, CancellationToken.None)
            .ToDictionaryAsync(blob => Path.GetFileNameWithoutExtension(blob.Name), blob => blob.Properties.ETag!.Value.ToString("H"));
    }
}
