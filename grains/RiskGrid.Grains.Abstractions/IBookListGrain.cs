namespace RiskGrid.Grains;

/// <summary>The names of all books. There is one, with key zero.</summary>
[Alias("riskgrid.shelf")]
internal interface IBookListGrain : IGrainWithIntegerKey
{
    [Alias("add")]
    Task Add(string book);

    [Alias("remove")]
    Task Remove(string book);

    [Alias("books")]
    Task<string[]> Books();
}
