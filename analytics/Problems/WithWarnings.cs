namespace RiskGrid.Analytics.Problems;

/// <summary>An answer with the warnings that came up on the way to it.</summary>
internal sealed record WithWarnings<T>(T Value, IReadOnlyList<string> Warnings);
