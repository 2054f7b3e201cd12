using RiskGrid.Formats.Market;

namespace RiskGrid.Formats.Books;

/// <summary>Makes bonds, bills, notes and swaps from their rows.</summary>
internal static class RateRows
{
    public static Bond Bond(InstrumentRow row, Currency currency) => WithCoupons(row, new Bond
    {
        Id = row.Id,
        Currency = currency,
        Coupon = Coupon(row),
        Maturity = row.Maturity(),
        Frequency = Frequency(row),
        Yield = row.Number("yield"),
        Curve = row.Name("curve"),
    });

    public static Bond Bill(InstrumentRow row, Currency currency) => Quoted(row, new Bill
    {
        Id = row.Id,
        Currency = currency,
        Coupon = row.Number("coupon") ?? 0,
        Maturity = row.Maturity(),
        Frequency = Math.Max(Whole(row, "frequency") ?? 1, 1),
        Yield = row.Number("yield"),
        Discount = row.Number("discount"),
        Curve = row.Name("curve"),
    });

    public static Bond Note(InstrumentRow row, Currency currency) => WithCoupons(row, new FloatingRateNote
    {
        Id = row.Id,
        Currency = currency,
        Coupon = row.Need(row.Number("margin"), "margin", "what it pays over its reference rate in percent, or 0 for none"),
        Maturity = row.Maturity(),
        Frequency = Frequency(row),
        Floating = Floating(row),
        Curve = row.Name("curve"),
    });

    public static Bond Linker(InstrumentRow row, Currency currency)
    {
        if (Reference(row) is null)
            row.Fault("reference", $"linker \"{row.Id}\" has no reference. Write the name of its price index in the market's fixings folder, such as CPI.");
        return WithCoupons(row, new IndexLinkedBond
        {
            Id = row.Id,
            Currency = currency,
            Coupon = Coupon(row),
            Maturity = row.Maturity(),
            Frequency = Frequency(row),
            Yield = row.Number("yield"),
            Reference = Reference(row) ?? "",
            BaseIndex = row.Number("baseIndex"),
        });
    }

    public static Swap Swap(InstrumentRow row, Currency currency) => new()
    {
        Id = row.Id,
        Currency = currency,
        Coupon = Coupon(row),
        Maturity = row.Maturity(),
        Frequency = Frequency(row),
        Side = row.Need(row.Choice<SwapSide>("side"), "side", "pay or receive, for what it does with the fixed rate"),
        DayCount = row.DayCount("dayCount"),
        Start = row.Date("start"),
        FloatFrequency = Whole(row, "floatFrequency"),
        FloatDayCount = row.DayCount("floatDayCount"),
        Margin = row.Number("margin") ?? 0,
        Floating = Floating(row),
        Curve = row.Name("curve"),
    };

    private static Bond WithCoupons(InstrumentRow row, Bond bond) => Quoted(row, bond) with { FirstCoupon = row.Date("firstCoupon"), Calls = Calls(row) };

    private static Bond Quoted(InstrumentRow row, Bond bond)
    {
        var days = BondText.SettlementDays(row.Text("settlement") ?? "");
        return bond with
        {
            Price = row.Number("price"),
            PriceDate = row.Date("priceDate"),
            DayCount = row.DayCount("dayCount"),
            Issue = row.Date("issue"),
            Settlement = days is null ? row.Date("settlement") : null,
            SettlementDays = days ?? 0,
            Spread = row.Name("spread") is { } name ? FredNames.Of(SeriesKind.Spread, name) : null,
            SpreadBeta = row.Number("spreadBeta"),
        };
    }

    private static FloatingRate Floating(InstrumentRow row) =>
        new() { Reference = Reference(row), Fixing = row.Number("fixing"), FixingDate = row.Date("fixingDate") };

    private static string? Reference(InstrumentRow row) => row.Name("reference") is { } name ? FredNames.Of(SeriesKind.Fixing, name) : null;

    private static List<BondCall>? Calls(InstrumentRow row)
    {
        var calls = BondText.Calls(row.Name("calls") ?? "", row.Settings.DateOrder);
        if (calls is null)
            row.Fault("calls", $"\"{row.Text("calls")}\" is not a schedule of calls. Write it like 2026-06-15@102.5; 2027-06-15@100.");
        if (row.Date("callDate") is { } date)
            calls?.Add(new(date, row.Number("callPrice") ?? 100));
        else if (row.Number("callPrice") is not null && row.Name("callDate") is null)
            row.Fault("callPrice", $"\"{row.Id}\" has a call price, but no call date. Write the date under callDate, or clear the price.");
        return calls is [_, ..] ? calls : null;
    }

    private static double Coupon(InstrumentRow row) => row.Need(row.Number("coupon"), "coupon", "it in percent, or 0 for none");

    private static int Frequency(InstrumentRow row)
    {
        var given = Whole(row, "frequency");
        if (given is null or 0 && row.Type != "frn" && row.Number("coupon") == 0)
            return 1;
        return row.Need(given, "frequency", "the coupons a year, such as 1 or 2");
    }

    private static int? Whole(InstrumentRow row, string term)
    {
        var given = row.Number(term);
        if (given % 1 is not (null or 0))
            row.Fault(term, $"\"{row.Id}\" has frequency {given}. Write the coupons a year: 1, 2, 3, 4, 6 or 12.");
        return (int?)given;
    }
}
