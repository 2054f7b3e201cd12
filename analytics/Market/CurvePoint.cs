namespace RiskGrid.Analytics.Market;

/// <summary>A series' place on a curve or a surface, as its id gives it: <c>EUR:5Y</c>, <c>USD-SOFR:5Y</c>, <c>BBB:5Y</c> or <c>SPX:3M:90</c>.</summary>
/// <param name="Moneyness">On a volatility surface, the strike in percent of the spot.</param>
internal readonly record struct CurvePoint(string Curve, Tenor Tenor, double? Moneyness = null)
{
    /// <summary>That of a curve that is named like <c>USD</c> or <c>USD-SOFR</c>.</summary>
    public Currency? Currency => Moneyness is null ? Analytics.Currency.TryParse(Curve.Split('-', 2)[0]) : null;

    public static CurvePoint? Of(string id) => id.Split(':') switch
    {
        [[_, ..] curve, var name] when Tenor.TryParse(name) is { } tenor => new(curve, tenor),
        [[_, ..] curve, var name, var strike] when Tenor.TryParse(name) is { } tenor
            && double.TryParse(strike, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var moneyness) && moneyness is > 0 and < 1e4 =>
            new(curve, tenor, moneyness),
        _ => null,
    };
}

/// <summary>A point of a curve and its factor.</summary>
internal sealed record Vertex(FactorId Factor, Tenor Tenor, double? Moneyness = null);
