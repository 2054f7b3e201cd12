using System.Globalization;
using System.Text;
using CsCheck;
using RiskGrid.Analytics.Capital;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;

namespace RiskGrid.Formats.Tests;

/// <summary>The standardised approach on files of sensitivities: frtb.net's cases, the Basel Committee's examples, and cases worked out here.</summary>
public class FrtbTests
{
    private const string Header = "class,measure,bucket,name,kind,tenor,underlyingTenor,amount,up,down,rating";

    private static readonly Dictionary<string, string> Words =
        "IR=rates CR=credit CS=securitisation CC=correlation EQ=equity CM=commodity FX=fx INFL=inflation XCCY=basis"
        .Split(' ').ToDictionary(pair => pair.Split('=')[0], pair => pair.Split('=')[1]);

    [Fact]
    public void The_cases_of_frtb_net_match()
    {
        using var workbook = new ClosedXML.Excel.XLWorkbook(Shared.Path("frtb/frtb-net-cases.xlsx"));
        var sheets = workbook.Worksheets.Where(sheet => sheet.Name is "CapitalTests" or ['M', ..]).Select(sheet => sheet.RowsUsed().Skip(1)
            .Select(row => row.CellsUsed()
            .ToDictionary(cell => sheet.Cell(1, cell.Address.ColumnNumber).GetString(), cell => cell.Value.ToString(CultureInfo.InvariantCulture)))
            .ToList()).ToList();
        var rows = sheets.SelectMany(sheet => sheet).Where(row => row.ContainsKey("Sensitivity ID")).ToDictionary(row => row["Sensitivity ID"]);
        var cases = sheets.SelectMany(sheet => sheet)
            .Where(row => row.ContainsKey("Test ID") && row["RiskClass"] is ['M', 'S', ..] or "MD_CR_DRC" or "MR_RRAO").ToList();
        Assert.Equal([2483, 2674, 108], cases.CountBy(one => one["RiskClass"][..2])
            .OrderBy(kind => "MS MD MR".IndexOf(kind.Key, StringComparison.Ordinal)).Select(kind => kind.Value));

        List<string> faults = [];
        foreach (var one in cases)
        {
            var ids = one["Sensitivity IDs"];
            var own = ids.StartsWith("ALL ", StringComparison.Ordinal)
                ? rows.Values.Where(row => row["Sensitivity ID"].StartsWith(ids[4..], StringComparison.Ordinal)).ToList()
                : [.. ids.Split(',', StringSplitOptions.TrimEntries).Select(id => rows[id])];
            var capital = Capital(string.Join('\n', own.Select(Line)));
            (double Ours, double Theirs)[] figures = one["RiskClass"] switch
            {
                "MD_CR_DRC" => [(capital.DefaultCharge, Number(one["Medium"]))],

                // The cases let a short notional offset a long one, where MAR23.8(2) adds up gross notionals. Each short is checked on its own.
                "MR_RRAO" => [(capital.ResidualCharge - (2 * own.Where(IsShort).Sum(row => Capital(Line(row)).ResidualCharge)), Number(one["Medium"]))],
                _ => [(capital.Scenarios.Low, Number(one["Low"])), (capital.Scenarios.Medium, Number(one["Medium"])),
                    (capital.Scenarios.High, Number(one["High"]))],
            };
            if (!Array.TrueForAll(figures, figure => Math.Abs(figure.Ours - figure.Theirs) <= 1e-6))
                faults.Add($"{one["Test ID"]} {one["Description"]}: {string.Join(' ', figures)}");
        }

        Assert.True(faults.Count == 0,
            $"{faults.Count} differ:\n{string.Join('\n', faults.GroupBy(fault => fault[..5]).SelectMany(kind => kind.Take(2).Append(kind.Last())))}");
    }

    [Fact]
    public void The_explanatory_notes_examples_match()
    {
        var equities = Capital("""
            equity,delta,6,Telco A,spot,,,200
            equity,delta,6,Telco B,spot,,,-100
            equity,delta,9,Finco C,spot,,,100
            default,,corporate,Telco A,equity,,,200,,,BBB
            default,,corporate,Telco B,equity,,,-100,,,B
            default,,corporate,Finco C,equity,,,100,,,B
            """);
        double[] figures = [equities.Scenarios.Low, equities.Scenarios.Medium, equities.Scenarios.High, equities.DefaultCharge, equities.Total];
        Assert.Equal([103.2, 102.6, 102.0, 19.5, 122.7], figures.Select(figure => Math.Round(figure, 1)));

        var option = Capital("equity,vega,6,Telco D,,1,,-0.63\nequity,vega,6,Telco D,,3,,-0.60\nequity,curvature,6,Telco D,,,,,1.75,0.90");
        Assert.Equal([0.95, 1.75], option.Classes.Select(charge => Math.Round(charge.Scenarios.Medium, 2)));

        // The third example is in dollars for a Canadian bank, with a weight that the note rounds to 21.1%.
        var currencies = Capital(
            "fx,delta,CHF,,,,,-39.9\nfx,delta,EUR,,,,,-16.0\nfx,delta,JPY,,,,,47.9\nfx,delta,SGD,,,,,23.9\nfx,delta,CAD,,,,,23.9",
            """{ "reduces": false, "fx": { "weight": 0.2121 } }""");
        Close.Absolute(11.75, currencies.Scenarios.Medium, 0.01);
    }

    // Each has the weighted sensitivities a and b with the correlation ρ, so the charge is √(a² + b² + 2ρab).
    [Theory]
    [InlineData("rates,delta,INR,OIS,yield,1,,1000\nrates,delta,INR,MIBOR,yield,30,,-1000", 16, -11, 0.999 * 0.418951549)]
    [InlineData("rates,delta,INR,CPI,inflation,,,1000\nrates,delta,BRL,DI,yield,5,,1000", 16, 11, 0.5)]
    [InlineData("rates,vega,USD,,yield,1,5,10\nrates,vega,USD,,yield,3,10,20", 10, 20, 0.970445534)]
    [InlineData("credit,delta,3,A,bond,5,,1000\ncredit,delta,3,B,cds,3,,1000", 50, 50, 0.35 * 0.65 * 0.999)]
    [InlineData("credit,delta,1,A,bond,5,,1000\ncredit,delta,10,B,bond,5,,1000", 5, 40, 0.75 * 0.5)]
    [InlineData("credit,delta,16,A,bond,5,,1000\ncredit,delta,16,B,bond,5,,-500", 120, 60, 1)]
    [InlineData("securitisation,delta,9,A,bond,5,,1000\nsecuritisation,delta,9,B,bond,1,,1000", 11.25, 11.25, 0.4 * 0.8)]
    [InlineData("correlation,delta,1,A,bond,5,,1000\ncorrelation,delta,1,A,cds,5,,-1000", 40, -40, 0.99)]
    [InlineData("equity,delta,5,A,spot,,,100\nequity,delta,5,B,repo,,,10000", 30, 30, 0.25 * 0.999)]
    [InlineData("equity,curvature,5,A,,,,,30,1\nequity,curvature,5,B,,,,,40,2", 30, 40, 0.25 * 0.25)]
    [InlineData("commodity,delta,2,WTI,Cushing,1,,100\ncommodity,delta,2,Brent,Sullom Voe,5,,-100", 35, -35, 0.95 * 0.99 * 0.999)]
    [InlineData("fx,delta,THB,,,,,100\nfx,delta,EUR,,,,,141.4213562", 15, 15, 0.6)]
    public void Two_sensitivities_combine_by_their_correlation_in_each_scenario(string rows, double a, double b, double correlation)
    {
        double Charge(double rho) => Math.Sqrt(Math.Max((a * a) + (b * b) + (2 * rho * a * b), 0));
        var scenarios = Capital(rows).Scenarios;
        Close.Absolute(Charge(correlation), scenarios.Medium, 1e-6);
        Close.Absolute(Charge(Math.Min(1.25 * correlation, 1)), scenarios.High, 1e-6);
        Close.Absolute(Charge(Math.Max((2 * correlation) - 1, 0.75 * correlation)), scenarios.Low, 1e-6);
    }

    [Fact]
    public void A_short_offsets_only_what_is_as_senior_and_residual_risk_is_gross()
    {
        Assert.Equal(0.06 * 60, Capital("default,,corporate,A,senior,,,100,,,BBB\ndefault,,corporate,A,equity,,,-40,,,Baa2").DefaultCharge, 12);
        Assert.Equal(
            0.06 * (100 - (40 * 100 / 140.0)), Capital("default,,corporate,A,equity,,,100,,,BBB\ndefault,,corporate,A,senior,,,-40,,,BBB").DefaultCharge, 12);
        Assert.Equal(0.15 * 25, Capital("default,,sovereign,A,senior,0.1,,100,,,NR").DefaultCharge, 12);
        Assert.Equal(20 + 1, Capital("residual,,exotic,,,,,1000\nresidual,,exotic,,,,,-1000\nresidual,,other,,,,,1000").ResidualCharge, 12);
    }

    [Fact]
    public void Each_position_is_allocated_its_marginal_capital_and_those_add_up() => Gen.Int.Check(60, seed =>
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        FrtbFactor Factor() => Any<FrtbFactor>(
            new(RiskClass.Rates, default, Any("USD", "EUR"), Any("A", "B"), "yield", Any(1, 5, 30)),
            new(RiskClass.Credit, default, Any("1", "2", "16", "17", "18"), Any("A", "B"), Any("bond", "cds"), Any(1, 5)),
            new(RiskClass.Securitisation, SensitivityMeasure.Vega, Any("1", "25"), Any("A", "B"), Tenor: Any(1, 5)),
            new(RiskClass.Equity, SensitivityMeasure.Curvature, Any("5", "11", "12"), Any("A", "B", "C")),
            new(RiskClass.Default, default, "corporate", Any("A", "B"), Any("senior", "equity"), Any(0.5, 1), Rating: Any("BBB", "B")),
            new(RiskClass.Residual, default, "other"));
        Sensitivity[] rows = [.. Enumerable.Range(0, 60)
            .Select(_ => new Sensitivity("", Any("X", "Y", "Z"), Factor(), random.NextDouble() - 0.5, random.NextDouble() - 0.5))];
        var rules = new FrtbRules(FrtbParameters.Basel, Currency.Parse("USD"));
        StandardisedCapital With(double x) =>
            StandardisedApproach.Of(
                "", null, [.. rows.Select(row => row.Instrument == "X" ? row with { Amount = x * row.Amount, Down = x * row.Down } : row)], rules);
        var capital = With(1);
        Close.Relative(capital.Total, capital.Positions.Sum(position => position.Capital), 1e-12);
        Assert.All(capital.Classes, charge => Close.Absolute(charge.Charge, charge.Buckets.Sum(bucket => bucket.Allocated), 1e-12));
        Close.Absolute((With(1 + 1e-7).Total - With(1 - 1e-7).Total) / 2e-7, capital.Positions.Single(position => position.Instrument == "X").Capital, 1e-6);
    });

    [Theory]
    [InlineData("equity,delta,14,A,spot,,,1", "bucket", "from 1 to 13")]
    [InlineData("equity,delta,,A,spot,,,1", "bucket", "no bucket")]
    [InlineData("rates,delta,USD,A,yield,7,,1", "tenor", "Split it")]
    [InlineData("fx,delta,USD,,,,,1", "bucket", "reporting currency")]
    [InlineData("credit,curvature,1,A,,,,5", "up", "blank")]
    [InlineData("bonds,delta,1,A,,5,,1", "class", "credit")]
    [InlineData("default,,corporate,A,senior,,,1,,,good", "rating", "not a rating")]
    public void What_the_standard_has_no_place_for_is_refused_with_its_cell(string row, string column, string words)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Capital(row)).Problems);
        Assert.Equal(new Place("file.csv", 2, column), problem.Place);
        Assert.Contains(words, problem.Message);
    }

    [Theory]
    [InlineData("""{ "fx": { "wieght": 0.1 } }""")]
    [InlineData("""{ "fx": { "weight": 15 } }""")]
    [InlineData("""{ "equity": { "buckets": { "14": { "weight": 0.5 } } } }""")]
    [InlineData("[")]
    public void Unsound_parameters_are_refused(string json) => Assert.Throws<InputException>(() => FrtbParameters.With(json));

    [Fact]
    public void The_attribution_test_has_its_three_zones()
    {
        var days = Simulated.Weekdays(250);
        string Desk(string name, Func<int, double> theoretical) => string.Concat(days.Select((day, i) => $"{name},{day:O},{i},{theoretical(i)}\n"));
        var text = $"desk,date,HPL,RTPL\n{Desk("near", i => i + 22)}{Desk("off", i => i + 23)}{Desk("far", i => i + 31)}{Desk("reversed", i => 249 - i)}";
        Assert.Equal(
            [(1, 0.088, "green"), (1, 0.092, "amber"), (1, 0.124, "red"), (-1, 0, "red")],
            AttributionFile.Test(SourceFile.Of("pnl.csv", Encoding.UTF8.GetBytes(text)), new()).Attribution.Select(
                test => (Math.Round(test.Spearman, 9), test.KolmogorovSmirnov, test.Zone)));
    }

    private static StandardisedCapital Capital(string rows, string parameters = null) => SensitivityFile.Capital(
        SourceFile.Of("file.csv", Encoding.UTF8.GetBytes($"{Header}\n{rows}")), new(),
        new(FrtbParameters.With(parameters), Currency.Parse("USD"))).Portfolios.Single();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static bool IsShort(Dictionary<string, string> row) => Number(row["NotionalAmount"]) < 0;

    private static string Line(Dictionary<string, string> row)
    {
        string Cell(params string[] names) => names.Select(row.GetValueOrDefault).FirstOrDefault(cell => !string.IsNullOrEmpty(cell)) ?? "";
        var type = row["RiskClass"];
        if (type == "MR_RRAO")
            return $"residual,,{(Cell("Bucket") == "Exotic" ? "exotic" : "other")},,,,,{Cell("NotionalAmount")}";
        if (type == "MD_CR_DRC")
        {
            var maturity = DateOnly.FromDateTime(DateTime.Parse(Cell("MaturityDate"), CultureInfo.InvariantCulture));
            var years = (maturity.DayNumber - new DateOnly(2024, 4, 1).DayNumber) / 365.0;
            return $"default,,{Cell("Bucket")},{Cell("Name")},{Cell("Seniority")},{years},,{Cell("JTD")},,,{Cell("Rating").Replace("ZERO_RW", "exempt")}";
        }

        var kind = Cell("CurveType", "SpotRepo", "DeliveryLocation");
        string[] cells =
        [
            Words[type[3..5]], type[5..], Cell("Bucket"), Cell("Curve", "CreditName", "Underlier", "EquityName", "CommodityName"),
            kind == "IR" ? "yield" : Words.GetValueOrDefault(kind, kind), Cell("Tenor", "OptionMaturity"), Cell("UnderlyingResidualMaturity"),
            Cell("Sensitivity"), Cell("CVR+"), Cell("CVR-"), Cell("Rating"),
        ];
        return string.Join(',', cells);
    }
}
