using System.Text;
using RiskGrid.Analytics.Problems;

namespace RiskGrid.Formats.Tables;

/// <summary>The order of day, month and year in a date that is written in numbers.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What separates a number's whole part from its fraction.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What a curve file's rates are.</summary>
internal enum CurveQuote
{
    Zero,
    Par,
}

/// <summary>Settles what a file's own values leave open. Where the values do tell, they win.</summary>
/// <param name="Encoding">Of text that is not Unicode.</param>
internal sealed record ReadSettings(DateOrder? DateOrder = null, DecimalMark? Decimal = null, CurveQuote? Curve = null, Encoding? Encoding = null)
{
    public static DecimalMark ParseDecimal(string text, Place place) => text switch
    {
        "." => DecimalMark.Point,
        "," => DecimalMark.Comma,
        _ => Keyword.Parse<DecimalMark>(text, place),
    };

    /// <summary>These settings, with what they leave open taken from others.</summary>
    public ReadSettings Or(ReadSettings? other) =>
        new(DateOrder ?? other?.DateOrder, Decimal ?? other?.Decimal, Curve ?? other?.Curve, Encoding ?? other?.Encoding);
}
