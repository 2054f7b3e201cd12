using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging.Abstractions;
using RiskGrid.Analytics.Books;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Silo.Tests;

public class StoreTests
{
    [Fact]
    public void Arrays_of_every_length_come_back_from_their_planes_with_every_bit()
    {
        var (serializer, random) = (new StateSerializer(), new Random(1));
        foreach (var length in Enumerable.Range(0, 70).Append(200_001))
        {
            var written = new NetPositions(new int[length], new double[length]);
            random.NextBytes(MemoryMarshal.AsBytes(written.Instruments.AsSpan()));
            random.NextBytes(MemoryMarshal.AsBytes(written.Quantities.AsSpan()));
            var read = serializer.Deserialize<NetPositions>(serializer.Serialize(written));
            Assert.Equal(written.Instruments, read.Instruments);
            Assert.Equal(written.Quantities.Select(BitConverter.DoubleToInt64Bits), read.Quantities.Select(BitConverter.DoubleToInt64Bits));
        }
    }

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
