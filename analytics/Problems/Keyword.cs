using System.Text.Json;

namespace RiskGrid.Analytics.Problems;

/// <summary>Enum members as users write them: <c>DeltaGamma</c> is <c>delta-gamma</c>.</summary>
internal static class Keyword
{
    public static string Of<T>(T value) where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static IEnumerable<string> All<T>() where T : struct, Enum => Enum.GetValues<T>().Select(Of);

    public static T Parse<T>(string text, Place? place) where T : struct, Enum
    {
        foreach (var value in Enum.GetValues<T>())
        {
            if (Of(value).Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
                return value;
        }

        throw new InputException(place, $"\"{text}\" is not a choice here. {Spelling.Remedy(text, All<T>())}");
    }
}
