using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Requests;

/// <summary>The trades in a file, by what is known of their kind.</summary>
/// <param name="Portfolio">That makes them, if the file says.</param>
/// <param name="Amounts">Those that may be of either kind.</param>
internal sealed record TradeFile(
    string? Portfolio, Dictionary<string, double> Quantities, Dictionary<string, double> Exposures, Dictionary<string, double> Amounts)
{
    private static readonly Heading Id = Headings.Instrument with { Synonyms = [.. Headings.Instrument.Synonyms, "factor"] };
    private static readonly Heading Factor = new("factor");
    private static readonly Heading Exposure = new("exposure");
    private static readonly Heading Amount = new("amount");
    private static readonly Heading Kind = new("kind");

    /// <summary>Reads <c>instrument,quantity</c>, <c>factor,exposure</c>, or a hedge's <c>id,kind,amount</c>. Repeated rows add up.</summary>
    public static TradeFile Read(SourceFile file, ReadSettings settings)
    {
        var table = RecordTable.Read(file, settings, [[Id], [Headings.Quantity, Exposure, Amount]], "instrument,quantity");
        var problems = new ProblemList();
        int[] columns = [table.Column(Headings.Quantity), table.Column(Exposure), table.Column(Amount)];
        var numbers = new NumberColumns(table, columns);
        var values = Array.ConvertAll(columns, column => numbers.Read(column, problems));
        var id = table.Column(Id);
        var factor = table.Column(Factor);
        var kind = table.Column(Kind);
        var portfolio = table.Column(Headings.Portfolio);
        var side = SideColumn(table);

        var trades = new TradeFile(null, [], [], []);
        for (var row = 0; row < table.Count; row++)
        {
            var given = Enumerable.Range(0, columns.Length).Where(i => !NumberText.IsMissing(table[row, columns[i]])).ToList();
            var name = table.Text(row, id) ?? table.Text(row, factor);
            var sign = Sides.Sign(table.Text(row, side));
            if (name is null)
                problems.Add(table.Place(row, id), "the trade has no instrument or factor. Write it, or remove the row.");
            else if (given.Count != 1)
                problems.Add(table.Place(row), "a trade needs one quantity, exposure or amount. Write one, and leave the others blank.");
            else if (sign is null)
                problems.Add(NoSide(table, row, side));
            if (name is null || sign is null || given is not [var which])
                continue;

            var stated = table.Text(row, kind) is { } word ? problems.Try<TradeKind?>(() => Keyword.Parse<TradeKind>(word, table.Place(row, kind))) : null;
            TradeKind?[] kinds = [TradeKind.Instrument, TradeKind.Factor, stated];
            if (stated is not null && stated != kinds[which])
            {
                problems.Add(
                    table.Place(row, kind), "an instrument takes a quantity and a factor an exposure, and this row has the other. Correct its kind or column.");
            }

            var into = kinds[which] switch
            {
                TradeKind.Instrument => trades.Quantities,
                TradeKind.Factor => trades.Exposures,
                _ => trades.Amounts,
            };
            into[name] = into.GetValueOrDefault(name) + (sign < 0 ? -Math.Abs(values[which][row]) : values[which][row]);

            var owner = table.Text(row, portfolio);
            if (trades.Portfolio is null)
                trades = trades with { Portfolio = owner };
            else if (owner is not null && !owner.Equals(trades.Portfolio, StringComparison.OrdinalIgnoreCase))
                problems.Add(table.Place(row, portfolio), $"earlier trades are in \"{trades.Portfolio}\", and a what-if is for one portfolio. Split the file.");
        }

        problems.ThrowIfAny();
        return trades;
    }

    public static InputException NoSide(Table table, int row, int side) =>
        new(table.Place(row, side), $"\"{table[row, side]}\" is not a side. Write buy or sell.");

    /// <summary>Under any heading, since a sale that was read as a purchase would look right.</summary>
    public static int SideColumn(Table table)
    {
        bool HoldsSides(int column) =>
            table.Count > 0 && Enumerable.Range(0, table.Count).All(row => table.Text(row, column) is { } word && Sides.Sign(word) is not null);
        bool MayBeSides(int column) => StatementHeadings.UsualSide.Matches(table.Headings[column])
            || (!Sides.MeansOtherwise(table.Headings[column]) && table[0, column].Length > 1 && !Id.Matches(table.Headings[column])
                && !Headings.Portfolio.Matches(table.Headings[column]));
        var named = table.Column(StatementHeadings.Side);
        return named >= 0 ? named : Enumerable.Range(0, table.Headings.Length).FirstOrDefault(column => HoldsSides(column) && MayBeSides(column), -1);
    }
}
