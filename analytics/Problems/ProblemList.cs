namespace RiskGrid.Analytics.Problems;

/// <summary>Gathers faults, so that a user sees all of them at once and each of them once.</summary>
internal sealed class ProblemList
{
    private readonly List<Problem> problems = [];
    private readonly HashSet<Problem> seen = [];

    /// <summary>The gravest of their reasons.</summary>
    public Refusal Reason { get; private set; }

    public int Count => problems.Count;

    public IReadOnlyList<Problem> All => problems;

    public void Add(Place? place, string message) => Add(new Problem(place, message));

    public void Add(InputException exception)
    {
        if (exception.Reason > Reason)
            Reason = exception.Reason;
        foreach (var problem in exception.Problems)
            Add(problem);
    }

    /// <summary>Runs one step. If it refuses its input, keeps the faults and returns the default value.</summary>
    public T? Try<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException exception)
        {
            Add(exception);
            return default;
        }
    }

    /// <inheritdoc cref="Try{T}"/>
    public void Try(Action step) => Try(() =>
    {
        step();
        return 0;
    });

    public void ThrowIfAny()
    {
        if (problems.Count > 0)
            throw new InputException([.. problems], Reason);
    }

    private void Add(Problem problem)
    {
        if (seen.Add(problem))
            problems.Add(problem);
    }
}
