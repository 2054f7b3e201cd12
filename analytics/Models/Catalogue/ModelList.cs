namespace RiskGrid.Analytics.Models.Catalogue;

/// <summary>The catalogue as the command line and the HTTP API give it.</summary>
internal sealed record ModelList(IReadOnlyList<ModelFamily> Families, IReadOnlyList<string> Study)
{
    public static ModelList Current => new(ModelCatalogue.Families, ModelCatalogue.Study);
}
