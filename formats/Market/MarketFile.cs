using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Market;

/// <summary>How one file or worksheet was read.</summary>
internal sealed record FileReading(string File, IReadOnlyList<string> How);

/// <summary>A series from one file, with what is known about it so far.</summary>
/// <param name="Problems">Faults that stop only a book that needs it.</param>
internal sealed record FoundSeries(Series Series, IReadOnlyList<Problem> Problems, bool IsParYield = false)
{
    /// <summary>The currency that its file says it is in.</summary>
    public Currency? Unit { get; init; }

    /// <summary>The name of its file, if it is the only series there.</summary>
    public string? FileName { get; init; }

    /// <summary>For a point of a curve or surface that is named after its file, the heading of its column.</summary>
    public string? Heading { get; init; }
}

/// <summary>The series in one market file.</summary>
/// <param name="Notes">What had to be assumed.</param>
internal sealed record MarketFile(List<FoundSeries> Series, List<FileReading> Readings, List<string> Notes)
{
    private const string NameTheTenor = "Head the columns like 3M and 5Y, or name a file of one tenor like EUR-5Y.csv.";
    private const string NameTheCurrency = "Start the file's name with it, as in EUR.csv, or put the file in a folder of that name.";

    // The Treasury added its 1, 1.5, 2 and 4 month bills late, and a vertex that starts within a model's window would stop every bond.
    private static readonly string[] TreasuryTenors = ["3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"];

    /// <param name="kind">Null to take the series as they are, for a file that is checked on its own.</param>
    /// <param name="pathInFolder">Its path below the folder of its kind, which may name a curve's currency.</param>
    public static MarketFile Read(SourceFile file, SeriesKind? kind, string pathInFolder, ReadSettings settings)
    {
        var result = new MarketFile([], [], []);
        var grids = GridReader.Read(file, settings);
        var hasSeries = false;
        foreach (var grid in grids)
        {
            if (SeriesTable.Find(grid, settings, isAlone: grids.Count == 1) is not { } found)
            {
                result.Readings.Add(new(grid.Path, [grid.Format, "no dates with numbers beside them, so it is left out"]));
                continue;
            }

            var all = new SeriesLayout(found).Read().FindAll(series => series.Dates.Length > 0 || series.Problems.Count > 0);
            hasSeries |= all.Count > 0;
            var hasOwnName = grid.Path.StartsWith(file.Path + "/", StringComparison.Ordinal) || grid.Stem != file.Stem;
            var path = hasOwnName ? $"{pathInFolder}/{grid.Stem}.csv" : pathInFolder;
            result.Series.AddRange(kind switch
            {
                SeriesKind.Fx => result.Pairs(all, found.Table),
                SeriesKind.Rate or SeriesKind.Real => Rates(kind.Value, all, found.Table, path),
                SeriesKind.Volatility or SeriesKind.Spread or SeriesKind.Fixing => all.Select(series => Named(kind.Value, series, grid.Stem)),
                _ => all.Select(series => new FoundSeries(series.As(SeriesKind.Price, SeriesNames.Price(series.Label)), series.Problems)
                {
                    Unit = series.Unit,
                    FileName = all.Count == 1 ? grid.Stem : null,
                }),
            });
            result.Readings.Add(new(grid.Path, [.. found.Table.Description]));
        }

        if (hasSeries)
            return result;
        var fault = grids.Count == 0 ? "is empty" : "has no column of dates with numbers beside them";
        throw new InputException(new Place(file.Path), $"it {fault}. Give it a date column and a column for each series, or move it out of the market.");
    }

    // Columns of tenors are the points of a curve or a surface that has its file's name.
    private static FoundSeries Named(SeriesKind kind, RawSeries series, string file)
    {
        var name = SeriesNames.Price(FactorId.Of(kind, series.Label).Subject);
        if (kind == SeriesKind.Fixing || SeriesNames.Point(name, hasStrikes: kind == SeriesKind.Volatility) is not { } point)
            return new(series.As(kind, FredNames.Of(kind, name)), series.Problems);
        return new(series.As(kind, $"{SeriesNames.Short(file).Replace(':', '-')}:{point}"), series.Problems) { Heading = name };
    }

    private List<FoundSeries> Pairs(List<RawSeries> all, Table table)
    {
        all = all.FindAll(series => series.Dates.Length > 0 || SeriesNames.Pair(series.Label, perEuro: true) is not null);
        var isEcb = table.Grid.Path.Contains("eurofxref", StringComparison.OrdinalIgnoreCase)
            || table.Grid.Stem.Contains("ecb", StringComparison.OrdinalIgnoreCase);
        var codes = all.ConvertAll(series => Currency.TryParse(series.Label)?.Code);
        var perEuro = codes.TrueForAll(code => code is not (null or "EUR")) && (isEcb || (codes.Count > 1 && codes[0] == "USD"));
        if (perEuro)
            table.Note("units per euro");
        if (perEuro && !isEcb)
        {
            Notes.Add(
                $"{table.Grid.Path} has currencies for headings, and is read as the ECB's rates: units per euro. "
                + "If they are not, head the columns like EURUSD.");
        }

        var problems = new ProblemList();
        var pairs = all.ConvertAll(series => SeriesNames.Pair(series.Label, perEuro) ?? (all.Count == 1 ? SeriesNames.Pair(table.Grid.Stem, false) : null));
        foreach (var series in all.Where((_, i) => pairs[i] is null))
            problems.Add(series.Source, $"\"{series.Label}\" is not a currency pair. Name it like EURUSD, for dollars per euro.");
        problems.ThrowIfAny();
        return [.. all.Zip(pairs, (series, pair) => new FoundSeries(PerUnit(series, table).As(SeriesKind.Fx, pair!), series.Problems))];
    }

    private static RawSeries PerUnit(RawSeries rate, Table table)
    {
        var units = SeriesNames.Units(rate.Label);
        if (units == 1)
            return rate;
        table.Note($"\"{rate.Label}\" is per {units} units");
        return rate with { Values = Array.ConvertAll(rate.Values, value => value / units) };
    }

    private static List<FoundSeries> Rates(SeriesKind kind, List<RawSeries> all, Table table, string path)
    {
        var problems = new ProblemList();
        List<FoundSeries> rates = [];
        all = all.FindAll(series => series.Dates.Length > 0 || SeriesNames.Vertex(series.Label, "", mayBeTreasury: false).Tenor is not null);
        var mayBeTreasury = SeriesNames.MayBeTreasury(all.Select(series => series.Label), path);
        var pathNamesTenor = Tenor.TryParse(Path.GetFileNameWithoutExtension(path)) is not null;
        var tellingPath = all.Count > 1 && pathNamesTenor ? "" : path;
        foreach (var series in all)
        {
            var (currency, tenor, isTreasury) = SeriesNames.Vertex(series.Label, tellingPath, mayBeTreasury);
            var second = kind == SeriesKind.Rate ? SeriesNames.SecondCurve(series.Label, path) : null;
            isTreasury &= second is null;
            var isPar = (table.Settings.Curve ?? (isTreasury || kind == SeriesKind.Real ? CurveQuote.Par : CurveQuote.Zero)) == CurveQuote.Par;
            table.Note(isPar ? "par yields, bootstrapped" : "zero rates");
            if (kind == SeriesKind.Rate && SeriesNames.IsRealYield(series.Label))
                problems.Add(series.Source, $"\"{series.Label}\" is a real yield. Move it to the market's real folder.");
            else if (tenor is null)
                problems.Add(series.Source, $"\"{series.Label}\" is not a tenor. {NameTheTenor}");
            else if (currency is null)
                problems.Add(new Place(series.Source.Source), $"the curve has no currency. {NameTheCurrency}");
            else if (kind == SeriesKind.Rate && isTreasury && isPar && !TreasuryTenors.Contains(tenor.Value.Name))
                table.Note("only the Treasury's ten tenors from 3M to 30Y");
            else
                rates.Add(new(series.As(kind, second is null ? $"{currency}:{tenor}" : $"{currency}-{second}:{tenor}"), series.Problems, isPar));
        }

        problems.ThrowIfAny();
        return rates;
    }
}
