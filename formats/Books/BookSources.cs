using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Market;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>A book's files and its market, with the settings that flags and book.json give them.</summary>
internal sealed class BookSources
{
    private readonly BookOptions options;

    /// <param name="market">In place of the one that the files name.</param>
    public BookSources(FileTree tree, BookOptions options, ProblemList problems, MarketFolder? market = null)
    {
        this.options = options;
        Json = BookJson.Read(tree, problems);
        Holdings = tree.Holdings ?? throw new InputException(
            new Place("positions.csv"), "the book has no such file. Add one with the headings portfolio,instrument,quantity, or name a file of holdings.");
        IsLoneFile = tree.IsNamedByItsHoldings || !Holdings.IsTable("positions");
        Instruments = tree.Table("instruments");
        Portfolios = tree.Table("portfolios");

        Market = market ?? (options.Market is { } folder
            ? MarketFolder.ReadNamed(folder, SettingsFor, MarketFaults)
            : MarketFolder.Read(tree, Json.Market, SettingsFor, MarketFaults));
        if (options.Chain is { } chain && problems.Try(() => OptionChain.Read(SourceFile.OnDisk(chain), options.Reading)) is { } read)
            Market.Chains.Insert(0, read);
        Prices = new(Market);
    }

    public BookJson Json { get; }

    public SourceFile Holdings { get; }

    /// <summary>Whether the book is an export as it came, and not a folder with a positions file. Its date and its currency are then the defaults.</summary>
    public bool IsLoneFile { get; }

    public SourceFile? Instruments { get; }

    public SourceFile? Portfolios { get; }

    public MarketFolder Market { get; }

    public ProblemList MarketFaults { get; } = new();

    /// <summary>False if some file could not be read at all. Then a series that seems to be missing may only be in that file.</summary>
    public bool MarketIsWhole => MarketFaults.Count == 0;

    public PriceFinder Prices { get; }

    public Currency? BaseCurrency => options.BaseCurrency ?? Json.BaseCurrency;

    public DateOnly? AsOf => options.AsOf ?? Json.Settings.AsOf;

    public SizeBy SizeBy => options.SizeBy ?? Json.SizeBy ?? SizeBy.Quantity;

    public (string Name, Place Place)? Spread => options.Spread is { } name ? (name, new("--spread")) : Json.Spread;

    public (string Name, Place Place)? Volatility => options.Volatility is { } name ? (name, new("--volatility")) : Json.Volatility;

    public CalendarDays? Calendar => options.Calendar ?? Json.Settings.Calendar;

    public ReadSettings SettingsFor(string path) => Json.For(path, options.Reading);

    /// <summary>The instruments with the book's spread and volatility series, where they name none.</summary>
    public List<Instrument> WithUsualSeries(List<Instrument> instruments, List<string> notes) =>
        OptionQuotes.WithUsualSeries(UsualSpread.Apply(instruments, this, notes), this);

    public Proxies Proxies(BookReading reading)
    {
        string? Checked(string? name, Place place) => name is null || !MarketIsWhole ? null : Formats.Books.Proxies.Checked(name, Prices, place);
        var forAll = Checked(options.Proxy, new("--proxy")) ?? Checked(Json.Proxies.GetValueOrDefault(BookJson.AllOthers), new("book.json"));
        return new(Prices, Json.Proxies, forAll, reading);
    }
}
