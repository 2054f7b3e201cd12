namespace RiskGrid.Formats.Books;

/// <summary>What an instrument that a book has already keeps, where a file of new terms has no column for it.</summary>
/// <param name="Cells">By the name of the term. Each is a text, a number or a date.</param>
internal sealed record KeptTerms(string Type, Dictionary<string, object> Cells, IReadOnlyDictionary<string, string> Tags)
{
    /// <summary>Those that still hold beside what a row gives. A new quote takes the place of all of the old one.</summary>
    /// <param name="stated">The optional terms that the row gives or leaves blank.</param>
    public KeptTerms Beside(Func<string, bool> isGiven, IEnumerable<string> stated)
    {
        string[] quote = Type == "option" ? ["price", "volatility"] : ["price", "yield", "discount"];
        var isQuoted = Array.Exists(quote, term => isGiven(term));
        List<string> outdated = [.. stated];
        if (isQuoted)
            outdated.AddRange([.. quote, "priceDate"]);
        if (isQuoted && Cells.GetValueOrDefault("settlement") is DateOnly)
            outdated.Add("settlement");
        if (isGiven("fixing"))
            outdated.Add("fixingDate");
        if (isGiven("callDate"))
            outdated.Add("calls");

        // An optional term is a tag too, and an export would bring it back from there.
        var gone = OptionalTerm.All.Where(term => outdated.Contains(term.Name)).ToList();
        var tags = Tags.Where(tag => !gone.Exists(term => term.Heading.Matches(tag.Key)));
        return new(Type, Cells.ExceptBy(outdated, cell => cell.Key).ToDictionary(), tags.ToDictionary());
    }
}
