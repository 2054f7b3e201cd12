namespace RiskGrid.Grains.Messages;

/// <summary>Checks the names that become keys in storage and parts of addresses.</summary>
internal static class Names
{
    /// <summary>A book's name, in lower case.</summary>
    public static string Book(string name) => Checked(name, "book").ToLowerInvariant();

    /// <summary>The key of a run's grain.</summary>
    public static string Run(string book, string run) => $"{Book(book)}/{Checked(run, "run")}";

    /// <summary>A change's idempotency key, or a new one.</summary>
    public static string ChangeKey(string? key) => key switch
    {
        null => Guid.NewGuid().ToString("N"),
        { Length: > 0 and <= 100 } when key.All(letter => letter is > ' ' and <= '~') => key,
        _ => throw new InputException(null, "An idempotency key has 1 to 100 ASCII characters, and no spaces."),
    };

    private static string Checked(string name, string of)
    {
        static bool IsAllowed(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.';
        if (name.Length is > 0 and <= 64 && char.IsAsciiLetterOrDigit(name[0]) && name.All(IsAllowed))
            return name;
        var shown = name.Length > 80 ? name[..80] : name;
        throw new InputException(
            null, $"\"{shown}\" can't name a {of}. Use up to 64 letters, digits, dashes, dots and underscores, starting with a letter or digit.");
    }
}
