using System.Formats.Tar;
using System.Security.Cryptography;
using System.Text;
using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Messages;
using RiskGrid.Grains.Runs;
using RiskGrid.Grains.Services;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Upkeep;

/// <summary>What a backup starts with.</summary>
internal sealed record BackupContents(string Release, DateTimeOffset Made, string[] Books);

/// <summary>
/// Everything that a grid stores, as one tar file: <c>contents</c>, then <c>piece/ID</c> and <c>book/NAME</c> in the stored format, and last
/// <c>sha256</c>, the hash of all their names and bytes.
/// </summary>
internal sealed class Backup(Grid grid)
{
    private const string Contents = "contents", Checksum = "sha256";
    private const string LostResult = "Its result was missing from storage when the backup was made. Repeat the run.";
    private const int LargestEntry = 1 << 30;

    private readonly StateSerializer serializer = new();

    public async Task Write(Stream file, CancellationToken cancellation)
    {
        List<StoredBook?> found = [];
        foreach (var name in await Retry.Call(grid.Grains.GetGrain<IBookListGrain>(0).Books, cancellation))
            found.Add(await StoredBook.Read(grid.Store, name));
        var books = found.OfType<StoredBook>().Where(book => !book.Versions.Deleting).ToList();

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await using var tar = new TarWriter(file, leaveOpen: true);
        async Task Add(string name, byte[] bytes)
        {
            Append(hash, name, bytes);
            await tar.WriteEntryAsync(new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(bytes) }, cancellation);
        }

        async Task<bool> Copy(IEnumerable<string> ids)
        {
            foreach (var id in ids)
            {
                if (await grid.Store.Find<StoredBytes>(Store.Piece, id) is not { } piece)
                    return false;
                await Add($"{Store.Piece}/{id}", piece.Bytes.ToArray());
            }

            return true;
        }

        var contents = new BackupContents(Release.Current.Version, grid.Clock.GetUtcNow(), [.. books.Select(book => book.Name)]);
        await Add(Contents, serializer.Serialize(contents).ToArray());
        foreach (var book in books)
        {
            var ofVersions = await book.VersionPieces(grid.Store);
            var ofOfficialDays = book.Official?.Days.Select(day => day.Piece) ?? [];
            if (!await Copy([.. ofVersions, .. ofOfficialDays]))
                throw new UnavailableException($"\"{book.Name}\" was deleted during the backup, or storage has lost a part of it. Try again.");

            // A run that expires meanwhile is left out. One that storage has lost a part of is kept as failed, so that the loss shows.
            List<RunRecord> whole = [];
            foreach (var run in book.Runs)
            {
                if (run.Status.State != RunState.Completed || await Copy(run.Pieces.Written))
                    whole.Add(run);
                else if (await grid.Store.Find<Store.Unread>(Store.Run, Names.Run(book.Name, run.Status.Id)) is not null)
                    whole.Add(run with { Status = run.Status with { State = RunState.Failed, Error = LostResult } });
            }

            await Add($"{Store.Book}/{book.Name}", serializer.Serialize(book.WithOnly([.. whole])).ToArray());
        }

        await Add(Checksum, Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetCurrentHash())));
    }

    /// <summary>Adds a backup's books, and returns their names. None appears until the whole file has proved sound.</summary>
    public async Task<string[]> Restore(Stream file, CancellationToken cancellation)
    {
        BackupContents? contents = null;
        List<byte[]> books = [];
        await foreach (var (name, bytes) in Entries(file, cancellation))
        {
            if (contents is null)
                contents = await Admitted(Parse<BackupContents>(bytes));
            else if (name.Split('/', 2) is [Store.Piece, var id])
                await Put(id, bytes);
            else
                books.Add(bytes);
        }

        // A caller that hangs up now must not leave half the books, since another attempt would be refused.
        foreach (var book in books.ConvertAll(Parse<StoredBook>))
        {
            await Retry.Call(() => grid.Grains.GetGrain<IBookListGrain>(0).Add(Names.Book(book.Name)), CancellationToken.None);
            await book.Write(grid.Store);
            await Retry.Call(grid.Addresses.RunLog(book.Name).Tend, CancellationToken.None);
        }

        return contents!.Books;
    }

    /// <summary>A backup's entries. It fails at the end if the file is not whole.</summary>
    public static async IAsyncEnumerable<(string Name, byte[] Bytes)> Entries(Stream file, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        await using var tar = new TarReader(file, leaveOpen: true);
        var (name, bytes) = await Next(tar, cancellation);
        if (name != Contents)
            throw Damaged();
        while (name != Checksum)
        {
            Append(hash, name, bytes);
            yield return (name, bytes);
            (name, bytes) = await Next(tar, cancellation);
        }

        if (Encoding.ASCII.GetString(bytes) != Convert.ToHexStringLower(hash.GetCurrentHash()))
            throw Damaged();
    }

    private static async Task<(string Name, byte[] Bytes)> Next(TarReader tar, CancellationToken cancellation)
    {
        try
        {
            if (await tar.GetNextEntryAsync(cancellationToken: cancellation) is not { DataStream: { } data, Length: <= LargestEntry } entry)
                throw Damaged();
            var bytes = new byte[entry.Length];
            await data.ReadExactlyAsync(bytes, cancellation);
            return (entry.Name, bytes);
        }
        catch (Exception failure)
            when (failure is InvalidDataException or EndOfStreamException or FormatException or OverflowException or NotSupportedException)
        {
            throw Damaged();
        }
    }

    private static void Append(IncrementalHash hash, string name, byte[] bytes)
    {
        hash.AppendData(Encoding.UTF8.GetBytes($"{name} {bytes.Length} "));
        hash.AppendData(bytes);
    }

    private static InputException Damaged() =>
        new(new Place("backup"), "it is cut short or damaged, or is no RiskGrid backup. Copy it again, or make another.");

    private T Parse<T>(byte[] bytes)
    {
        try
        {
            return serializer.Deserialize<T>(new(bytes)) ?? throw Damaged();
        }
        catch (Exception failure) when (failure is not (UnavailableException or InputException))
        {
            throw Damaged();
        }
    }

    private async Task<BackupContents> Admitted(BackupContents contents)
    {
        foreach (var name in contents.Books)
        {
            if (await grid.Store.Find<Store.Unread>(Store.Book, Names.Book(name)) is not null)
                throw new InputException(null, $"This server has a book \"{name}\" already. Restore to a new server, or archive and delete that book first.");
        }

        return contents;
    }

    // What an interrupted attempt left is written again, so that no sweep takes it for an orphan.
    private Task Put(string id, byte[] bytes) => grid.Store.Put(id, new StoredBytes(bytes));
}
