using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Capital;

/// <summary>
/// The sensitivities of one unit of an instrument, by bumping the market and repricing it (MAR21.19 to 21.26): a rate or spread by a basis point,
/// and a price or a currency by 1%. What falls between two of the standard's tenors is split between them in proportion.
/// </summary>
internal sealed class InstrumentSensitivities
{
    private const SensitivityMeasure Delta = SensitivityMeasure.Delta;

    private readonly Instrument terms;
    private readonly MappedInstrument unit;
    private readonly MarketHistory market;
    private readonly FrtbRules rules;
    private readonly FrtbBuckets buckets;
    private readonly FactorId[] factors;

    /// <param name="unit">Mapped on its own prices, with exact revaluation.</param>
    /// <param name="market">Up to the as-of date.</param>
    public InstrumentSensitivities(Instrument terms, MappedInstrument unit, MarketHistory market, FrtbRules rules)
    {
        this.terms = terms;
        this.unit = unit;
        this.market = market;
        this.rules = rules;
        buckets = new(terms, rules, Assume);
        factors = [.. unit.Exposures.Select(exposure => exposure.Factor).Distinct()];
        if (factors.Length == 0)
            return;
        AddRates();
        AddCurrencies();
        if (terms.Asset is { } asset)
            AddPrice(asset);
        if (((terms as Future)?.Underlying ?? terms) is Bond bond)
            AddCredit(bond);
    }

    /// <summary>With no portfolio.</summary>
    public List<Sensitivity> Rows { get; } = [];

    public List<FrtbAssumption> Assumptions { get; } = [];

    private DateOnly Today => market.DateOf(market.Count - 1);

    private double Years => terms.Expiry is { } expiry ? YearsTo(expiry) : 0;

    // Only what has optionality has curvature (MAR21.2).
    private bool HasOptionality => terms is OptionContract or Bond { Calls.Count: > 0 };

    private static CurvePoint PointOf(FactorId vertex) => CurvePoint.Of(vertex.Subject)!.Value;

    private double YearsTo(DateOnly date) => (date.DayNumber - Today.DayNumber) / 365.0;

    private FactorId[] RateVertices() => Array.FindAll(factors, factor => factor.Kind is SeriesKind.Rate or SeriesKind.Real);

    private void AddRates()
    {
        foreach (var curves in RateVertices().GroupBy(factor => PointOf(factor).Currency!.Value.Code))
        {
            // A real rate is the nominal one less inflation.
            foreach (var vertex in curves)
            {
                var delta = Gain(1, vertex) * 1e4;
                var point = PointOf(vertex);
                Split(new(RiskClass.Rates, Delta, curves.Key, point.Curve, FrtbRules.Yield, point.Tenor.Years), delta, rules.Parameters.Rates.Tenors);
                if (vertex.Kind == SeriesKind.Real)
                    Add(new(RiskClass.Rates, Delta, curves.Key, curves.Key, FrtbRules.Inflation), -delta);
            }

            AddCurvature(new(RiskClass.Rates, Delta, curves.Key), [.. curves], perWeight: 1e4, bump: 1e-4);
        }

        if (terms is not OptionContract option)
            return;
        if (option.Rate is not null)
            AddFixedRate(option.Currency, 100 * unit.Greeks!.Rho!.Value);

        // A foreign rate acts as a dividend yield does: ∂V/∂q = −T S ∂V/∂S, which is exact for a European option.
        if (option is { ForeignRate: not null, Underlying: CurrencyPair pair })
            AddFixedRate(pair.Unit, -Years * unit.Greeks!.CashDelta!.Value);
    }

    // A fixed rate stands for its currency's curve.
    private void AddFixedRate(Currency currency, double delta)
    {
        var code = currency.Major.Code;
        Split(new(RiskClass.Rates, Delta, code, code, FrtbRules.Yield, Years), delta, rules.Parameters.Rates.Tenors);
        Assume($"without curvature to {code} rates, for want of a curve in place of its fixed rate");
    }

    private void AddCurrencies()
    {
        var pair = (terms as OptionContract)?.Underlying as CurrencyPair;
        foreach (var currency in factors.Where(factor => factor.Kind == SeriesKind.Fx))
        {
            var factor = new FrtbFactor(RiskClass.Fx, Delta, currency.Subject);
            Add(factor, Gain(0.01, currency) * 100);
            if (pair is not null)
                AddCurvature(factor, [currency], perWeight: 1, bump: 0.01);
        }

        if (pair is not null)
            AddVega(new(RiskClass.Fx, Delta, FrtbRules.PairBucket(pair.Unit, pair.Currency)));
    }

    private void AddPrice(PricedAsset asset)
    {
        var price = unit.Exposures[0].Factor;
        var perReturn = market[price].Moves == Moves.Absolute ? market[price].Levels[market.End - 1] : 1;
        var delta = Gain(0.01 * perReturn, price) * 100;
        var isIndex = market.Book.PricesIndex(asset);
        var isCommodity = asset is Commodity or Crypto;
        if (asset is QuotedPrice && !isIndex)
            Assume("an equity, for want of a row in instruments.csv that gives its underlying a type");
        var factor = isCommodity
            ? new FrtbFactor(RiskClass.Commodity, Delta, buckets.Commodity(), asset.SeriesName)
            : new FrtbFactor(RiskClass.Equity, Delta, buckets.Equity(isIndex), asset.SeriesName);
        AddCurvature(factor, [price], perReturn, bump: 0.01);
        AddVega(factor);
        if (isCommodity)
        {
            var delivery = terms is OptionContract { Underlying.Expiry: { } last } ? YearsTo(last) : Years;
            Split(factor with { Tenor = delivery }, delta, rules.Parameters.Commodity.Tenors);
            return;
        }

        Add(factor with { Kind = "spot" }, delta);
        if (isIndex)
            Assume("one obligor for its default risk, for want of the index's members");
        AddDefault(asset, "equity", -Gain(-perReturn, price));
    }

    // A spread discounts fixed flows as a rate does, so the rates' vertices give its tenors. A floating note's coupons follow only the rates.
    private void AddCredit(Bond bond)
    {
        var factor = new FrtbFactor(RiskClass.Credit, Delta, buckets.Credit(), market.Book.Issuers.Of(bond));
        factor = factor with { Rating = rules.Bucket(factor)!.HighGradeWeight is null ? "" : buckets.Grade };
        var tenors = rules.Parameters.Credit.Tenors;
        var (value, face) = unit.OnDefault;
        if (bond is FloatingRateNote)
        {
            var years = YearsTo(bond.Maturity);
            FactorId[] spreads = [.. factors.Where(one => one.Kind == SeriesKind.Spread)];
            var isMeasured = spreads.Length > 0 && bond.SpreadBeta != 0;
            if (!isMeasured)
                Assume("a spread duration of its whole life, for want of a spread series");
            var delta = isMeasured ? Gain(1 / (bond.SpreadBeta ?? 1), spreads) * 1e4 : -value * years;
            Split(factor with { Kind = "bond", Tenor = years }, delta, tenors);
        }
        else
        {
            var vertices = RateVertices();
            foreach (var vertex in vertices)
                Split(factor with { Kind = "bond", Tenor = PointOf(vertex).Tenor.Years }, Gain(1, vertex) * 1e4, tenors);
            AddCurvature(factor, vertices, perWeight: 1e4, bump: 1e-4);
        }

        var seniority = buckets.Seniority;
        AddDefault(bond, seniority, Math.Max(value - ((1 - rules.Parameters.LossGivenDefault[seniority]) * face), 0));
        if (terms is Bond { Calls.Count: > 0 })
            Assume("no vega, since its call is valued without volatility");
        if (terms is Bond { Calls.Count: > 1 })
            Add(new(RiskClass.Residual, Delta, "other"), face);
    }

    private void AddDefault(Instrument issue, string seniority, double jump)
    {
        var name = issue is Bond bond ? market.Book.Issuers.Of(bond) : issue.Tag("issuer") ?? issue.Asset!.SeriesName;
        var maturity = terms.Expiry is null ? 1 : Math.Min(Years, 1);
        Add(new(RiskClass.Default, Delta, buckets.Obligor, name, seniority, maturity, Rating: buckets.Grade), jump);
    }

    private void AddVega(FrtbFactor factor)
    {
        if (unit.Greeks is { } greeks)
            Split(factor with { Measure = SensitivityMeasure.Vega, Tenor = Years }, greeks.Vega * greeks.ImpliedVolatility!.Value, rules.Parameters.VegaTenors);
    }

    /// <param name="perWeight">The factors' change for a weight of one.</param>
    /// <param name="bump">The one that the delta was taken with.</param>
    private void AddCurvature(FrtbFactor factor, FactorId[] shocked, double perWeight, double bump)
    {
        if (!HasOptionality)
            return;
        factor = factor with { Measure = SensitivityMeasure.Curvature };
        var weight = rules.Weight(factor);
        var linear = weight * shocked.Sum(one => Gain(bump * perWeight, one)) / bump;
        Rows.Add(new("", terms.Id, factor, linear - Gain(weight * perWeight, shocked), -linear - Gain(-weight * perWeight, shocked)));
    }

    private void Split(FrtbFactor factor, double amount, double[] tenors)
    {
        var later = Array.FindIndex(tenors, tenor => tenor >= factor.Tenor);
        var share = later > 0 ? (tenors[later] - factor.Tenor) / (tenors[later] - tenors[later - 1]) : 0;
        Add(factor with { Tenor = tenors[Math.Max(later - 1, 0)] }, share * amount);
        Add(factor with { Tenor = later < 0 ? tenors[^1] : tenors[later] }, (1 - share) * amount);
    }

    private void Add(FrtbFactor factor, double amount)
    {
        var known = Rows.FindIndex(row => row.Factor == factor);
        if (known >= 0)
            Rows[known] = Rows[known] with { Amount = Rows[known].Amount + amount };
        else if (amount != 0)
            Rows.Add(new("", terms.Id, factor, amount));
    }

    private double Gain(double change, params FactorId[] moved)
    {
        var pnl = new double[1];
        unit.Pnl(new ExplicitScenarios(1, moved.ToDictionary(factor => factor, _ => new[] { change })), pnl);
        return pnl[0];
    }

    private void Assume(string assumed)
    {
        if (!Assumptions.Exists(known => known.Assumed == assumed))
            Assumptions.Add(new(terms.Id, assumed));
    }
}
