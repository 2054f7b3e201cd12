namespace RiskGrid.Analytics;

/// <summary>The days that a book's risk is measured on.</summary>
public enum CalendarDays
{
    /// <summary>Monday to Friday, where any price has a value.</summary>
    Weekdays,

    /// <summary>All seven days, where any price has a value.</summary>
    All,

    /// <summary>The days on which every held series has a value, so that no holiday is filled.</summary>
    Shared,
}
