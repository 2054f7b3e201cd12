namespace RiskGrid.Formats.Statements;

/// <summary>What a positions file, a fund's download or a broker's export says is held.</summary>
/// <param name="Path">The file, as messages name it.</param>
internal sealed record Statement(string Path, List<StatementRow> Rows)
{
    /// <summary>The day that it is for, if it says.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>The day up to which its bonds' values hold accrued interest, if they show it.</summary>
    public DateOnly? Settlement { get; init; }

    /// <summary>The currency that it reports in, if it shows that.</summary>
    public Currency? BaseCurrency { get; init; }
}

/// <summary>One holding.</summary>
/// <param name="Quantity">Negative for a short. Null where only a value is given.</param>
/// <param name="QuantityUnit">The currency sign or code that stood with the quantity.</param>
internal sealed record StatementRow(string Portfolio, Security Security, string File, int Line, double? Quantity, string QuantityUnit, StatedFigures Stated)
{
    /// <summary>Its value for one unit, in the currency of its value.</summary>
    public double? UnitValue => Quantity is null or 0 ? null : Stated.Value / Quantity;

    public bool IsEmpty => Quantity is null or 0 && Stated.Value is null or 0;

    public Place At(string? column = null) => new(File, Line, column);
}

/// <summary>What a row says beside its quantity.</summary>
/// <param name="Unit">The currency sign or code of the value, or nothing for the base currency.</param>
internal sealed record StatedFigures(double? Value = null, string Unit = "", double? Price = null)
{
    public static StatedFigures None { get; } = new();

    /// <summary>Whether the file leaves it open if the value is in the base currency or the listing's.</summary>
    public bool MayBeLocal { get; init; }

    /// <summary>Whether its layout is a custodian's, whose values are mostly in the listing's currency, and not a fund's.</summary>
    public bool IsUsuallyLocal { get; init; }

    /// <summary>Whether it stands in a table in which holdings have a quantity beside their value.</summary>
    public bool IsShown { get; init; }

    /// <summary>Its share of the portfolio, in whatever unit the file uses.</summary>
    public double? Weight { get; init; }

    public double? Notional { get; init; }

    /// <summary>One unit of the listing's currency, in the statement's base currency.</summary>
    public double? RateToBase { get; init; }
}

/// <summary>What a statement's columns say about a bond.</summary>
internal sealed record BondTerms(double Coupon, DateOnly Maturity, DateOnly? Issue);

/// <summary>What a statement says about the thing that is held. Rows that describe it alike share one.</summary>
/// <param name="identifiers">Its ticker, ISIN and the like, best first. Its name, if it has none.</param>
internal sealed class Security(string[] identifiers)
{
    public string[] Identifiers => identifiers;

    public string Id => identifiers[0];

    public string? Name { get; init; }

    /// <summary>By a column of types, or by the section that it stands in.</summary>
    public SecurityKind? StatedKind { get; init; }

    public bool IsInFaceValue { get; init; }

    /// <summary>Whether its type is only "fixed income", which bond funds are given too.</summary>
    public bool IsOfBroadClass { get; init; }

    /// <summary>The currency that it is listed in.</summary>
    public Currency? Currency { get; init; }

    /// <summary>Its exchange and country, which tell two companies with one ticker apart.</summary>
    public string Venue { get; init; } = "";

    public string? Proxy { get; init; }

    public BondTerms? Terms { get; init; }

    public IReadOnlyDictionary<string, string> Tags { get; init; } = System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;
}
