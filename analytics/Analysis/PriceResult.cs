using RiskGrid.Analytics.Instruments;

namespace RiskGrid.Analytics;

/// <summary>How each instrument is valued.</summary>
public sealed record PriceResult(IReadOnlyList<InstrumentPrice> Instruments) : RiskResult;

/// <summary>
/// One unit of an instrument, in its own currency. Bonds and swaps are per 100 of face value, and rates are in percent.
/// A figure that its type doesn't have is null. <see cref="BondFigures"/> defines those of bonds, and <see cref="Greeks"/> those of options.
/// </summary>
public sealed record InstrumentPrice(string Id, string Type, Currency Currency, double Value)
{
    public DateOnly? Settlement { get; init; }

    public double? CleanPrice { get; init; }

    public double? Accrued { get; init; }

    public double? DirtyPrice { get; init; }

    public double? Yield { get; init; }

    public double? YieldToWorst { get; init; }

    public double? Duration { get; init; }

    public double? Convexity { get; init; }

    public double? Spread { get; init; }

    public double? IndexRatio { get; init; }

    /// <inheritdoc cref="PortfolioTotals.Pv01"/>
    public double? Pv01 { get; init; }

    /// <inheritdoc cref="PortfolioTotals.SpreadPv01"/>
    public double? SpreadPv01 { get; init; }

    /// <summary>An option's value on one unit of its underlying, as it is quoted.</summary>
    public double? Premium { get; init; }

    public double? ImpliedVolatility { get; init; }

    public double? Delta { get; init; }

    public double? Gamma { get; init; }

    public double? Vega { get; init; }

    public double? Theta { get; init; }

    public double? Rho { get; init; }

    /// <param name="exchangeRate">Base currency for one unit of the instrument's.</param>
    internal static InstrumentPrice Of(Instrument instrument, MappedInstrument unit, double exchangeRate)
    {
        var scale = (instrument is FixedRateInstrument ? 100 : 1) / exchangeRate;
        var pv01 = Market.Pv01.Of(unit.Exposures, scale);
        return new(instrument.Id, instrument.AssetClass, instrument.Currency, unit.Value * scale)
        {
            Settlement = unit.Bond?.Settlement,
            CleanPrice = unit.Bond?.CleanPrice,
            Accrued = unit.Bond?.Accrued,
            DirtyPrice = unit.Bond?.DirtyPrice,
            Yield = unit.Bond?.Yield,
            YieldToWorst = unit.Bond?.YieldToWorst,
            Duration = unit.Bond?.Duration,
            Convexity = unit.Bond?.Convexity,
            Spread = unit.Bond?.Spread,
            IndexRatio = unit.Bond?.IndexRatio,
            Pv01 = pv01.Rates,
            SpreadPv01 = pv01.Spreads,
            Premium = unit.Value * scale / (instrument as OptionContract)?.PerPoint,
            ImpliedVolatility = unit.Greeks?.ImpliedVolatility,
            Delta = unit.Greeks?.Delta,
            Gamma = unit.Greeks?.Gamma,
            Vega = unit.Greeks?.Vega * scale,
            Theta = unit.Greeks?.Theta * scale,
            Rho = unit.Greeks?.Rho * scale,
        };
    }
}
