namespace RiskGrid.Formats.Results;

/// <summary>How a column is shown to people. Files get the number itself.</summary>
internal enum Shown
{
    Text,
    Date,
    YesNo,

    /// <summary>Says no too, where a blank would pass for untested.</summary>
    Verdict,

    /// <summary>A count, or an amount of money, to the unit.</summary>
    Whole,

    /// <summary>With as many decimals as its size calls for.</summary>
    Number,

    /// <summary>A price or a rate, to three decimals.</summary>
    Quote,
    Percent,
}

/// <summary>A column of a result.</summary>
/// <param name="Key">Its heading in CSV: the name of its field in JSON.</param>
internal record ResultColumn(string Key, string Heading, Shown Shown)
{
    public bool IsNumeric => Shown is not (Shown.Text or Shown.YesNo or Shown.Verdict or Shown.Date);

    /// <summary>A value as people read it: with thousands separators, and no more digits than matter.</summary>
    public string Format(object? value) => value switch
    {
        null => "",
        false when Shown == Shown.Verdict => "no",
        bool flag => flag ? "yes" : "",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        int count when Shown != Shown.Text => count.ToString("N0", CultureInfo.InvariantCulture),
        double share when Shown == Shown.Percent => Percentage(share),
        double quote when Shown == Shown.Quote => (Math.Round(quote, 3) + 0.0).ToString("N3", CultureInfo.InvariantCulture),
        double number => Figure(number),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    // Adding zero turns a rounded −0 into 0.
    private static string Percentage(double share) =>
        share is > 0 and < 0.0005 ? "<0.1%" : (Math.Round(share, 3) + 0.0).ToString("#,0.0%", CultureInfo.InvariantCulture);

    private string Figure(double number)
    {
        if (Shown == Shown.Whole || Math.Abs(number) >= 10_000 || number % 1 == 0)
            return (Math.Round(number) + 0.0).ToString("N0", CultureInfo.InvariantCulture);
        var format = Math.Abs(number) switch
        {
            >= 1 => "N2",
            >= 1e-3 => "0.0000",
            _ => "0.00e0",
        };
        return number.ToString(format, CultureInfo.InvariantCulture);
    }
}

/// <summary>A column, with the way to its value in a row.</summary>
internal sealed record ResultColumn<T>(string Key, string Heading, Shown Shown, Func<T, object?> Value) : ResultColumn(Key, Heading, Shown);

/// <summary>One table of a result, for the terminal, CSV and xlsx alike.</summary>
/// <param name="Name">What <c>--table</c> calls it.</param>
internal sealed record ResultTable(string Name, IReadOnlyList<ResultColumn> Columns, IEnumerable<object?[]> Rows)
{
    public static ResultTable Of<T>(string name, IEnumerable<T> rows, params ResultColumn<T>[] columns) =>
        new(name, columns, rows.Select(row => Array.ConvertAll(columns, column => column.Value(row))));

    /// <summary>Only some columns, in the order given.</summary>
    public ResultTable Select(params IEnumerable<string> keys) => Pick([.. keys.Select(key => Columns.Index().First(column => column.Item.Key == key).Index)]);

    /// <summary>Without some columns.</summary>
    public ResultTable Without(params string[] keys) => Select(Columns.Select(column => column.Key).Except(keys));

    /// <summary>Without the columns that are empty on every row.</summary>
    public ResultTable WithoutEmptyColumns() => Pick([.. Enumerable.Range(0, Columns.Count).Where(column => Rows.Any(row => row[column] is not null))]);

    private ResultTable Pick(int[] picked) =>
        new(Name, Array.ConvertAll(picked, column => Columns[column]), Rows.Select(row => Array.ConvertAll(picked, column => row[column])));
}
