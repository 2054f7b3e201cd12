using RiskGrid.Grains.Hosting;
using RiskGrid.Grains.Storage;

namespace RiskGrid.Grains.Books;

/// <summary>The stored names of all books.</summary>
internal sealed record BookList(string[] Books);

/// <inheritdoc cref="IBookListGrain"/>
[GrainType("shelf")]
internal sealed class BookListGrain(Grid grid) : Grain, IBookListGrain
{
    private readonly Durable<BookList> list = new(grid.Store, Store.BookList, "books");

    public async Task Add(string book)
    {
        var books = await Books();
        if (!books.Contains(book))
            await list.Set(new([.. books.Append(book).Order(StringComparer.Ordinal)]));
    }

    public async Task Remove(string book) => await list.Set(new([.. (await Books()).Where(known => known != book)]));

    public async Task<string[]> Books() => (await list.Get())?.Books ?? [];
}
