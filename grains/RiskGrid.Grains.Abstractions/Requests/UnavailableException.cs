namespace RiskGrid.Requests;

/// <summary>The grid or its storage can't answer just now. Nothing was lost, and the call can be made again.</summary>
public sealed class UnavailableException(string message, Exception? cause = null) : Exception(message, cause);
