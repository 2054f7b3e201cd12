using CsCheck;
using RiskGrid.Formats.Books;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;

namespace RiskGrid.Formats.Tests;

/// <summary>However a book's tables are saved, they read the same.</summary>
public class FormTests
{
    private static readonly DateOnly[] Days = [new(2023, 12, 28), new(2023, 12, 29), new(2024, 1, 2)];

    private static readonly (string Stem, object[][] Rows)[] Tables =
    [
        ("positions", [
            ["portfolio", "instrument", "quantity", "value"],
            ["Zürich", "NESN", new Count(12_500.5), null],
            ["Zürich", "bund", -2_000_000.0, null],
            ["Paris", "NESN", null, 1_234.56]]),
        ("portfolios", [["portfolio", "parent", "limit"], ["Firm", null, 1_500_000.0], ["Zürich", "Firm", 250_000.0], ["Paris", "Firm", null]]),
        ("instruments", [
            ["id", "type", "currency", "coupon", "maturity", "frequency"],
            ["NESN", "equity", "EUR", null, null, null],
            ["BUND", "bond", "EUR", new Percent(2.25), new DateOnly(2034, 2, 15), 1.0]]),
        ("market/prices/stocks", [["date", "NESN", "DAX"], [Days[0], 97.125, 16_701.55], [Days[1], null, 16_751.64], [Days[2], 98.5, 16_769.0]]),
        ("market/curves/EUR", [
            ["date", "3M", "10Y"],
            [Days[0], new Percent(3.625), new Percent(-0.25)],
            [Days[1], new Percent(3.5), null],
            [Days[2], new Percent(3.55), new Percent(2.0)]]),
        ("forecasts", [["date", "pnl", "var", "es"], [Days[0], -1_250.5, 1_000.0, 1_300.25], [Days[1], 20.0, 1_100.75, null], [Days[2], -3.5, 990.0, 1_200.0]]),
    ];

    private static readonly string[] Expected =
    [
        "Firm  1500000 ", "Zürich Firm 250000 NESN 12500.5 0, bund -2000000 0", "Paris Firm  NESN 0 1234.56", "NESN equity EUR",
        "BUND bond EUR 2.25 2034-02-15 1",
        "NESN: 2023-12-28=97.125 2024-01-02=98.5", "DAX: 2023-12-28=16701.55 2023-12-29=16751.64 2024-01-02=16769",
        "EUR:3M: 2023-12-28=3.625 2023-12-29=3.5 2024-01-02=3.55", "EUR:10Y: 2023-12-28=-0.25 2024-01-02=2",
        "2023-12-28 -1250.5 1000 1300.25", "2023-12-29 20 1100.75 ", "2024-01-02 -3.5 990 1200",
    ];

    public static TheoryData<int, string> EachForm => [.. Form.Single.Select((form, i) => (i, form.ToString()))];

    [Theory]
    [MemberData(nameof(EachForm))]
    public void Each_form_reads_the_same_in_every_kind_of_file(int index, string description) =>
        Assert.True(
            Expected.SequenceEqual(Read(Write(_ => Form.Single[index]))), $"{description} gave\n{string.Join('\n', Read(Write(_ => Form.Single[index])))}");

    [Fact]
    public void Random_combinations_of_forms_read_the_same() =>
        Form.Any.Array[Tables.Length].Check(150, forms => Assert.Equal(Expected, Read(Write(i => forms[i]))));

    [Fact]
    public void A_mutated_file_gives_a_result_or_an_input_error() =>
        Gen.Select(
            Form.Any,
            Gen.Int[0, Tables.Length],
            Gen.Select(Gen.Int[0, 3], Gen.Double[0, 0.999], Gen.OneOf(Gen.Byte, Seeded.OneOf("\",;\n-.09e/:({"u8.ToArray()))).Array[1, 4]).Check(2500, sample =>
        {
            var (form, victim, edits) = sample;
            const string settings = """{ "baseCurrency": "EUR", "asOf": "2024-01-02", "model": "hs:window=10", "files": { "x": { "decimal": "." } } }""";
            List<SourceFile> files = [.. Write(i => i == victim ? form : new()), Reading.File("book.json", settings)];
            var bytes = files[victim].Read().ToList();
            foreach (var (kind, place, value) in edits.TakeWhile(_ => bytes.Count > 0))
            {
                var at = (int)(place * bytes.Count);
                bytes.RemoveRange(at, kind switch { 0 => 0, 3 => bytes.Count - at, _ => 1 });
                if (kind < 2)
                    bytes.Insert(at, value);
            }

            files[victim] = SourceFile.Of(files[victim].Path, [.. bytes]);
            var failure = Record.Exception(() => Read(files));
            Assert.True(failure is null or InputException, failure?.ToString());
        });

    private static List<SourceFile> Write(Func<int, Form> form) => [.. Tables.Select((table, i) => form(i).Write(table.Stem, table.Rows))];

    private static List<string> Read(List<SourceFile> files)
    {
        var read = BookFolder.Read(FileTree.InMemory(files));
        DataCheck.Book(read, listsAll: true);
        var book = read.Book;
        return
        [
            .. book.Portfolios.Select(p =>
                $"{p.Id} {p.Parent} {p.Limit} {string.Join(", ", p.Positions.Select(h => $"{h.Instrument} {h.Quantity} {h.Value}"))}"),
            .. book.Instruments.Select(i => $"{i.Id} {i.AssetClass} {i.Currency}{(i is Bond b ? $" {b.Coupon} {b.Maturity:O} {b.Frequency}" : "")}"),
            .. book.Market.Select(Reading.Show),
            .. (ForecastFile.Read(files[Tables.Length - 1], new()).Forecasts with { Daily = true }).Run().Results[0].Daily
                .Select(day => $"{day.Date:O} {day.Pnl} {day.Var} {day.Es}"),
        ];
    }
}
