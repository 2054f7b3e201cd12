using Microsoft.Extensions.Logging.Abstractions;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Silo.Tests;

public class StoreTests
{
    [Fact]
    public async Task A_piece_that_a_restore_writes_again_after_a_sweep_has_listed_it_stays()
    {
        var store = new Store(new MemoryStorage(), NullLogger<Store>.Instance);
        Dictionary<string, string> listed = [];
        foreach (var id in new[] { "orphan", "restored" })
        {
            await store.Put(id, "old");
            listed[id] = (await store.Read<string>(Store.Piece, id)).ETag;
        }

        await store.Put("restored", "new");
        Assert.Equal(1, await store.Remove(listed.Keys, listed));
        Assert.Null(await store.Find<string>(Store.Piece, "orphan"));
        Assert.Equal("new", await store.Get<string>("restored"));
    }
}
