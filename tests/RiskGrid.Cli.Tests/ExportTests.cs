using static RiskGrid.Cli.Tests.Riskgrid;

namespace RiskGrid.Cli.Tests;

/// <summary>Real exports, and the small books that show each kind of misread.</summary>
public class ExportTests
{
    private const string Flags = "--proxy GSPC --size-by value --model hs:window=250 --format json";

    [Theory]
    [InlineData("second-table-wins", 150_000, "lists transactions")]
    [InlineData("short-read-as-long/position", 0, "")]
    [InlineData("short-read-as-long/l-s", 0, "")]
    [InlineData("short-read-as-long/action", 60_000, "")]
    [InlineData("market-currency-ignored", 200_000, "")]
    [InlineData("lots-counted-twice", 100_000, "")]
    [InlineData("second-download-ignored", 200_000, "")]
    [InlineData("bond-decimals/price", null, "looks like a fraction")]
    [InlineData("unit-100-unnoticed/fx-per-100", null, "per 100 JPY")]
    [InlineData("utc-moves-date", 0, "midnight")]
    [InlineData("split-3-for-2/unadjusted", null, "3-for-2 split")]
    [InlineData("adjusted-close-values-holding", 100_000, "")]
    [InlineData("weekend-dropped/crypto --as-of 2024-06-30", null, "--calendar all")]
    [InlineData("weekend-dropped/crypto --as-of 2024-06-30 --calendar all", 75_000, "")]
    [InlineData("weekend-dropped/sunday-to-thursday", null, "leaves Sundays out")]
    [InlineData("holiday-mismatch", 0, "on 21 of its 520 days")]
    [InlineData("sum-ticker", 200_000, "")]
    [InlineData("legacy-code-page", 100_000, "--encoding")]
    [InlineData("cash-and-total-rows", 100_750, "")]
    [InlineData("holdings-headings/account-name", 100_000, "")]
    [InlineData("holdings-headings/degiro", 100_000, "")]
    [InlineData("holdings-headings/fidelity-statement", 100_000, "")]
    [InlineData("holdings-headings/spdr", 100_000, "")]
    [InlineData("holdings-headings/value-beside-quantity", 100_000, "")]
    [InlineData("one-new-listing/advice-followed", 101_000, "NEW has no price before")]
    [InlineData("one-new-listing/plain --proxy IDX", 101_000, "NEW has no price before")]
    [InlineData("price-file-names/alpha-vantage", 100_000, "")]
    [InlineData("price-file-names/bank-of-canada", 135_000, "")]
    [InlineData("price-file-names/bloomberg-extra-fields", 100_000, "")]
    [InlineData("price-file-names/bundesbank", 100_000, "")]
    [InlineData("price-file-names/nse", 100_000, "")]
    [InlineData("price-file-names/stooq-bulk", 100_000, "")]
    [InlineData("price-file-names/stooq-polish", 100_000, "")]
    [InlineData("fred-one-month", 999_478, "")]
    [InlineData("minor-currencies/ZAc", 56, "")]
    [InlineData("minor-currencies/AED", 27_229, "")]
    public async Task A_case_gives_its_value_and_tells_its_doubt(string line, int? value, string doubt)
    {
        var run = (await Run($"run {Shared.Path("cases")}/{line} --format json")).Json;
        var warnings = run["warnings"].AsArray().Select(warning => (string)warning)
            .Where(warning => !warning.Contains("instruments.csv ") && !warning.Contains("assumed"));
        if (value is not null)
            Close.Absolute(value.Value, (double)run["portfolios"][0]["value"], 0.5);
        if (doubt == "")
            Assert.Empty(warnings);
        else
            Assert.Contains(warnings, warning => warning.Contains(doubt));
    }

    [Theory]
    [InlineData("workbook-cells/error-in-parent", "line 4, column \"parent\": the cell holds the error #REF!")]
    [InlineData("workbook-cells/formula-never-calculated", "Open the workbook in a spreadsheet and save it")]
    [InlineData("unit-100-unnoticed/bond-without-instruments", "a bond without terms")]
    [InlineData("price-file-names/parquet", "AAA.parquet is skipped")]
    [InlineData("one-new-listing/plain", "--proxy")]
    [InlineData("wrong-company-suggested", "2 holdings: ABCU, 5930 (did you mean \"005930\"?).")]
    public async Task A_case_is_refused_with_its_cause(string book, string message)
    {
        var outcome = await Run($"run {Shared.Path("cases")}/{book}");
        Assert.Equal(2, outcome.Code);
        Assert.Contains(message, Assert.Single(outcome.Errors.Trim().Split('\n')));
    }

    [Fact]
    public async Task An_index_funds_download_gives_its_value_and_VaR_on_its_own_date()
    {
        var run = (await Run($"run {Shared.Path("exports/holdings/ishares-IVV.csv")} --market {Shared.Path("markets/sp500")} {Flags}")).Json;
        Assert.Equal("2022-12-30", (string)run["asOf"]);
        Close.Relative(289_404.8e6, (double)run["portfolios"][0]["value"], 0.005);
        Close.Relative(11_130e6, (double)run["portfolios"][0]["var"], 0.03);
    }

    [Theory]
    [InlineData("ark-ARKK.csv", "sp500", 6_187_522_186)]
    [InlineData("ishares-HEWU.csv", "world", 14_599_018)]
    [InlineData("schwab.csv", "sp500", 5_705)]
    [InlineData("fidelity.csv", "sp500", 34_417)]
    [InlineData("vanguard.csv", "sp500", 29_112)]
    [InlineData("degiro.csv", "world", 90_575)]
    [InlineData("interactive-brokers-flex.xml", "world", 19_830)]
    public async Task An_export_is_worth_the_sum_of_its_stocks_funds_and_cash(string file, string market, long value)
    {
        var run = (await Run($"run {Shared.Path($"exports/holdings/{file}")} --market {Shared.Path($"markets/{market}")} {Flags}")).Json;
        Close.Absolute(value, (double)run["portfolios"][0]["value"], 1);
        Assert.InRange((double)run["portfolios"][0]["var"] / value, 0.01, 0.05);
    }

    [Fact]
    public async Task A_file_of_holdings_serves_every_command_and_the_suggested_one_keeps_its_flags()
    {
        using var folder = new TempFolder();
        var export = folder.Write("my export.csv", "Account,Symbol,Quantity,Market Value\nMain,ALDER,1000,90000\nMain,PINE,10,5000");
        folder.Write("portfolios.csv", "portfolio,limit\nMain,1000");
        var book = $"\"{export}\" --market {Demo}/market --proxy EUROPE50 --size-by value --base-currency EUR";
        foreach (var command in (string[])["whatif --trade PINE=5", "stress", "capital", "correlations", "explain --since 2024-06-28",
            "backtest --from 2024-06-01"])
            Close.Relative(5.0 / 95, (double)(await Run($"{command} {book} --format json")).Json["coverage"]["proxied"], 1e-12);

        var screen = (await Run($"run {book}")).Output;
        Assert.Contains("94.7% is on its own prices, 5.3% is proxied (PINE)", screen);
        Assert.Contains("--proxy EUROPE50 --size-by value", screen);
        Assert.Contains("1 held, 1 proxied", (await Run($"check {book}")).Output);
        Assert.Contains("Pass this to riskgrid load", (await Run("run firm --server http://127.0.0.1:1 --proxy X")).Errors);
    }
}
