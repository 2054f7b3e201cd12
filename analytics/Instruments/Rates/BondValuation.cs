using MathNet.Numerics.RootFinding;
using RiskGrid.Analytics.Market;

namespace RiskGrid.Analytics.Instruments.Rates;

/// <summary>A bond on one day: its payments after settlement, the spread that they are discounted at, and the figures that follow.</summary>
internal sealed class BondValuation
{
    // Government bonds lie this far from their own curve. A short bond's spread must also matter to its price, since rounding makes it noisy.
    private const double MaterialSpread = 0.0025, MaterialShareOfPrice = 0.0025;

    // In percent. Vendors differ by less in their conventions.
    private const double LargestYieldGap = 0.1;

    // In percent, a year and in all. Even bonds that are free of tax lie less far under their curve.
    private const double LowestSpread = -2;

    private const double FarIndexRatio = 20;
    private const int LongestSettlement = 45;

    private readonly Bond bond;
    private readonly MarketSnapshot market;
    private readonly DateOnly settles;
    private readonly List<Doubt> doubts = [];
    private readonly List<Interest> coupons;
    private readonly BondCall[] redemptions;
    private readonly Payments payments;
    private readonly Discounting riskless;

    public BondValuation(Bond bond, MarketSnapshot market)
    {
        this.bond = bond;
        this.market = market;
        settles = bond.SettlesFrom(market.Date);
        coupons = bond.Interest(market, settles, doubts);
        var calls = (bond.Calls ?? []).Where(call => call.Date > settles && call.Date < bond.Maturity);
        redemptions = [.. calls.OrderBy(call => call.Date), new(bond.Maturity, 100)];
        CashFlow[] flows = [.. coupons.SelectMany(coupon => coupon.Flows)];
        Redemption RedemptionAt(BondCall call) => new(flows.Count(flow => flow.Date <= call.Date), LastFlow(call));
        payments = new(flows, Array.ConvertAll(redemptions, RedemptionAt));
        riskless = new(market, bond.Currency, market.Curve(bond.Vertices(market.Market)))
        {
            Settlement = settles,
            Today = MarketIsOld ? settles : market.Date,
        };
    }

    // Holdings may be much later than the last close. The curve then stands for that of their day.
    private bool MarketIsOld => settles.DayNumber - market.Date.DayNumber > LongestSettlement;

    private double QuotedPrice => bond.QuotedPrice(coupons, settles);

    public MappedInstrument Map()
    {
        var ratio = bond.IndexRatio(market, settles);
        var credit = Credit(market);
        var (spread, constant) = Spread(credit);
        var discounting = riskless with { Spread = spread, Credit = credit, SpreadBeta = bond.SpreadBeta ?? 1, Scale = ratio ?? 1 };
        var mapped = new CashFlowMap(market).Add(discounting, payments).ToInstrument(bond.Id);

        var dirty = mapped.Value / (market.Fx(bond.Currency) * discounting.Scale);
        var figures = Figures(dirty, constant ?? ImpliedSpread(dirty), discounting) with { IndexRatio = ratio };
        var hasCreditRisk = credit is not null || IsMaterial(figures.Spread / 100);
        NoteDoubts(figures, lacksFactor: hasCreditRisk && credit is null);
        return mapped with { Bond = figures, HasCreditRisk = hasCreditRisk, Doubts = doubts.Count > 0 ? [.. doubts] : null };
    }

    private CashFlow LastFlow(BondCall call) => new(call.Date, (call.Price / 100) + Interest.Accrued(coupons, bond.Schedule, call.Date));

    private ZeroCurve? Credit(MarketSnapshot on) => bond.Spreads(on.Market) is { } vertices ? on.Curve(vertices) : null;

    // By the time to a flow, and as one number where it is the same for all. A quote's spread goes on with its series after the quote's day.
    private (Func<double, double> ByYears, double? Constant) Spread(ZeroCurve? credit)
    {
        if (!bond.IsQuoted)
            return credit is null ? (_ => 0, 0) : (credit.Rate, null);
        var quoteDate = bond.PriceDate ?? (bond.Settlement < market.AsStated.Date ? bond.Settlement : null);
        var then = market.AsQuoted(quoteDate);
        var quoted = then.Date == market.Date ? this : new BondValuation(bond, then);
        var implied = quoted.ImpliedSpread(quoted.QuotedPrice);
        if (quoted == this || credit is null)
            return (_ => implied, implied);
        var earlier = Credit(then)!;
        return (years => implied + ((bond.SpreadBeta ?? 1) * (credit.Rate(years) - earlier.Rate(years))), null);
    }

    private double ImpliedSpread(double dirty)
    {
        var atZero = riskless.Values(payments.All);
        double[] years = [.. payments.All.Select(flow => (flow.Date.DayNumber - settles.DayNumber) / 365.0)];
        var values = new double[atZero.Length];
        double Gap(double spread)
        {
            for (var i = 0; i < values.Length; i++)
                values[i] = atZero[i] * Math.Exp(Math.Min(-spread * years[i], 600));
            return payments.Cheapest(values).Value - dirty;
        }

        // A bond in default, or in its last days, trades far outside the usual range.
        if (Brent.TryFindRoot(Gap, -0.5, 2, 1e-13, 200, out var implied) || (dirty > 0.02 && Brent.TryFindRoot(Gap, -1, 2000, 1e-11, 300, out implied)))
            return implied;
        throw new InputException(
            bond.At(bond.Price is null ? "yield" : "price"),
            $"no spread gives \"{bond.Id}\" a price of {bond.Price ?? (100 * dirty):G8}. "
            + "Write the clean price per 100 of face value, or the yield in percent.");
    }

    private BondFigures Figures(double dirty, double spread, Discounting discounting)
    {
        var accrued = Interest.Accrued(coupons, bond.Schedule, settles);
        var formulas = Array.ConvertAll(redemptions, call => bond.YieldTo(call, coupons, settles));
        var yields = Array.ConvertAll(formulas, formula => formula.Yield(dirty));
        var figures = new BondFigures(settles, 100 * (dirty - accrued), 100 * accrued, 100 * spread) { Yield = 100 * yields[^1] };
        if (yields.Min() is not { } worst)
            return figures;
        var (duration, convexity) = bond is FloatingRateNote
            ? CurveSensitivities(discounting)
            : formulas[Array.LastIndexOf(yields, worst)].Sensitivities(worst);
        return figures with { YieldToWorst = 100 * worst, Duration = duration, Convexity = convexity };
    }

    // To a parallel shift of the curve, which also moves the projected coupons.
    private (double Duration, double Convexity) CurveSensitivities(Discounting discounting)
    {
        var (redemption, price) = payments.Cheapest(discounting.Values(payments.All));
        var values = discounting.Values(payments.Until(redemption));
        double[] years = [.. payments.Until(redemption).Select(flow => discounting.RateYears(flow) - discounting.YearsTo(settles))];
        var duration = values.Zip(years, (value, time) => value * time).Sum() / price;
        var convexity = values.Zip(years, (value, time) => value * time * time).Sum() / price;
        return (duration, convexity);
    }

    // A note's margin shows its credit risk where no price does.
    private bool IsMaterial(double spread)
    {
        var shown = bond is FloatingRateNote && !bond.IsQuoted ? bond.Coupon / 100 : spread;
        return shown >= MaterialSpread && shown * market.YearsTo(bond.Maturity) >= MaterialShareOfPrice;
    }

    private void NoteDoubts(BondFigures figures, bool lacksFactor)
    {
        if (lacksFactor)
        {
            var evidence = bond.IsQuoted ? $"trades {100 * figures.Spread:N0} bp over its curve" : $"pays a margin of {100 * bond.Coupon:N0} bp";
            doubts.Add(new(
                "no spread series",
                bond.At("spread"),
                $"\"{bond.Id}\" {evidence} and has no spread series, so its credit risk is not measured. Name one in this column, or pass --spread."));
        }

        bool IsFar(double? yield) => !(Math.Abs((yield - bond.Yield) ?? 0) <= LargestYieldGap);
        var isQuotedToday = bond.PriceDate is null && market.Date == market.AsStated.Date;
        if (bond.Price is not null && isQuotedToday && IsFar(figures.Yield) && IsFar(figures.YieldToWorst))
        {
            doubts.Add(new(
                "yield against price",
                bond.At("yield"),
                $"\"{bond.Id}\" has a yield of {bond.Yield}%, but its price gives {figures.Yield:F3}%. The price is used. Check its terms, or keep one."));
        }

        NoteSlips(figures);
        if (MarketIsOld)
        {
            doubts.Add(new(
                Doubt.OldMarket,
                bond.At("settlement"),
                $"\"{bond.Id}\" is priced for {settles:O}, but on the market of {market.Date:O}, so its spread is over that day's curve. Add later closes."));
        }
    }

    private void NoteSlips(BondFigures figures)
    {
        void Note(string kind, string column, string message) => doubts.Add(new(kind, bond.At(column), $"\"{bond.Id}\" {message}"));
        if (bond.IsQuoted && figures.Spread < LowestSpread && figures.Spread * market.YearsTo(redemptions[0].Date) < LowestSpread)
        {
            var column = bond switch { { Price: not null } => "price", { Yield: not null } => "yield", _ => "discount" };
            Note("below its curve", column, $"trades {-100 * figures.Spread:N0} bp under its curve. Write a price per 100 of face, and a rate in percent.");
        }

        if (figures.IndexRatio is > FarIndexRatio or < 1 / FarIndexRatio)
            Note("far index ratio", "baseIndex", $"has an index ratio of {figures.IndexRatio:G4}. Write the level of its price index at issue.");
        if (redemptions.Length == 1 && bond.Calls?.MaxBy(call => call.Date) is { } last && last.Date <= settles && figures.CleanPrice > last.Price)
            Note("calls passed", "calls", $"is past its last call, {last.Date:O}, and is valued to maturity. If it can still be called, add the next date.");
    }
}
