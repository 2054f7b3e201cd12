namespace RiskGrid.Client;

/// <summary>RFC 9457 problem details, with every fault and its place.</summary>
internal sealed record ProblemDocument(string Type, string Title, int Status, string Detail, IReadOnlyList<Problem> Problems)
{
    private static readonly Dictionary<Refusal, int> Statuses = new()
    {
        [Refusal.Invalid] = 400,
        [Refusal.Denied] = 403,
        [Refusal.NotFound] = 404,
        [Refusal.Stale] = 412,
        [Refusal.TooLarge] = 413,
        [Refusal.Busy] = 429,
    };

    public static int StatusOf(Refusal reason) => Statuses[reason];

    public Exception ToException() => Status switch
    {
        422 or 500 => new ComputationException(Detail),
        > 500 => new UnavailableException(Detail),
        _ => new InputException(Problems is [_, ..] ? Problems : [new(null, Detail)], ReasonOf(Status)),
    };

    private static Refusal ReasonOf(int status) => status == 401 ? Refusal.Denied : Statuses.FirstOrDefault(known => known.Value == status).Key;
}
