using Orleans.Storage;

namespace RiskGrid.Grains.Storage;

/// <summary>Storage for a silo that leaves nothing behind. State is immutable, so it is kept as it is, without being serialized.</summary>
internal sealed class MemoryStorage : IObjectStorage
{
    private readonly Dictionary<(string, GrainId), (object? State, string ETag)> records = [];
    private readonly Lock gate = new();

    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (gate)
        {
            grainState.RecordExists = records.TryGetValue((stateName, grainId), out var record);
            if (grainState.RecordExists)
            {
                grainState.State = record.State is T state ? state : default;
                grainState.ETag = record.ETag;
            }
        }

        return Task.CompletedTask;
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (gate)
        {
            if (records.GetValueOrDefault((stateName, grainId)).ETag != grainState.ETag)
                throw new InconsistentStateException($"{grainId} was changed by another activation.");
            grainState.ETag = Store.NewId();
            records[(stateName, grainId)] = (grainState.State, grainState.ETag);
        }

        return Task.CompletedTask;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        lock (gate)
            records.Remove((stateName, grainId));
        return Task.CompletedTask;
    }
}
