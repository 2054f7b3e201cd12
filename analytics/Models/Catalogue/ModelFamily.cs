namespace RiskGrid.Analytics;

/// <summary>An option of a model family.</summary>
/// <param name="Default">Empty where the option is off unless it is given.</param>
public sealed record ModelOption(string Name, string Default, string Description);

/// <summary>A family of VaR models, written <c>family:option=value,…</c>.</summary>
public sealed record ModelFamily(string Name, string Description, IReadOnlyList<ModelOption> Options);
