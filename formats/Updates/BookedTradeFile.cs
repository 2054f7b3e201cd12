using RiskGrid.Analytics.Problems;
using RiskGrid.Formats.Files;
using RiskGrid.Formats.Requests;
using RiskGrid.Formats.Statements;
using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Updates;

/// <summary>Reads trades that are to be booked: <c>id,date,portfolio,instrument,quantity</c>, or the CSV that <c>hedge</c> prints.</summary>
internal static class BookedTradeFile
{
    private static readonly Heading Instrument = new("instrument", [.. Headings.Instrument.Synonyms.Where(name => name != "id"), "id"]);
    private static readonly Heading Id = new("trade id", "trade", "traderef", "tradereference", "ticket", "reference", "id");
    private static readonly Heading Date = new("trade date", "date");
    private static readonly Heading Quantity = Headings.Quantity with { Synonyms = [.. Headings.Quantity.Synonyms, "amount"] };

    /// <param name="onlyPortfolio">That of a book which has no other.</param>
    public static List<BookedTrade> Read(SourceFile file, ReadSettings settings, string? onlyPortfolio, ProblemList problems)
    {
        var table = RecordTable.Read(file, settings, [[Instrument], [Quantity]], "id,date,portfolio,instrument,quantity");
        var instrument = table.Column(Instrument);
        var id = table.Column(Id) is var column && column != instrument ? column : -1;
        var portfolio = table.Column(Headings.Portfolio);
        var quantity = table.Column(Quantity);
        var kind = table.Column(new("kind"));
        var side = TradeFile.SideColumn(table);
        table.RefuseFaultyCells([id, portfolio, instrument, quantity]);
        var quantities = new NumberColumns(table, quantity).Read(quantity, problems);
        var dates = DateColumn.Read(table, table.Column(Date), problems, isHistory: false);

        List<BookedTrade> trades = [];
        for (var row = 0; row < table.Count; row++)
        {
            var owner = table.Text(row, portfolio) ?? onlyPortfolio;
            var name = table.Text(row, instrument);
            var sign = Sides.Sign(table.Text(row, side));
            var amount = sign < 0 ? -Math.Abs(quantities[row]) : quantities[row];
            if (owner is null)
                problems.Add(table.Place(row, portfolio), "the trade has no portfolio. Write the one that it is booked in.");
            else if (name is null)
                problems.Add(table.Place(row, instrument), "the trade has no instrument. Write it, or remove the row.");
            else if (NumberText.IsMissing(table[row, quantity]))
                problems.Add(table.Place(row, quantity), "the trade has no quantity. Write it, or remove the row.");
            else if (sign is null)
                problems.Add(TradeFile.NoSide(table, row, side));
            else if (table.Text(row, kind) == Keyword.Of(TradeKind.Factor))
                problems.Add(table.Place(row, kind), $"{name} is a factor, and only instruments can be booked. Hedge --with a future or the like.");
            else
                trades.Add(new(owner, name, amount) { Id = table.Text(row, id), Date = dates[row], Source = table.Place(row) });
        }

        return trades;
    }
}
