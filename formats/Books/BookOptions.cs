using RiskGrid.Formats.Tables;

namespace RiskGrid.Formats.Books;

/// <summary>What sizes a position whose row has both a quantity and a value.</summary>
internal enum SizeBy
{
    Quantity,
    Value,
}

/// <summary>What a command or an upload says about a book. It overrides book.json.</summary>
internal sealed record BookOptions
{
    public ReadSettings Reading { get; init; } = new();

    /// <summary>A market folder on disk, relative to the working directory.</summary>
    public string? Market { get; init; }

    /// <summary>The series that stands in for prices that are missing or start late.</summary>
    public string? Proxy { get; init; }

    /// <summary>The credit spread of the bonds that name none.</summary>
    public string? Spread { get; init; }

    /// <summary>The series that moves the volatility of the options that name none.</summary>
    public string? Volatility { get; init; }

    /// <summary>A file on disk with the prices of listed options.</summary>
    public string? Chain { get; init; }

    public SizeBy? SizeBy { get; init; }

    public CalendarDays? Calendar { get; init; }

    public Currency? BaseCurrency { get; init; }

    /// <summary>The date that it will be valued on, so that it is checked on that day.</summary>
    public DateOnly? AsOf { get; init; }
}
