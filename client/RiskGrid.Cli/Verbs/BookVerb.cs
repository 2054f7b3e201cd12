using RiskGrid.Cli.Views;

namespace RiskGrid.Cli.Verbs;

/// <summary>Which of the common options make sense for a command.</summary>
[Flags]
internal enum Uses
{
    None = 0,
    Model = 1,
    Confidence = 2,
    Horizon = 4,
    Limit = 8,
    TimeDecay = 16,
    Risk = Model | Confidence | Horizon,
}

/// <summary>Writes the line that runs another command on a portfolio of the same book, with the same settings.</summary>
internal delegate string Suggest(string verb, string portfolio);

/// <summary>A command that computes something for a book: it opens the book, sends one request, and prints the result.</summary>
internal abstract class BookVerb<TResult> : Verb where TResult : RiskResult
{
    private readonly Argument<string?> book;
    private readonly Option<string?> portfolio, asOf, mapping, revaluation, version, server;
    private readonly Option<string?>? model, confidence, horizon;
    private readonly Option<bool> strict;
    private readonly Option<bool>? failOnLimit, timeDecay;
    private readonly OutputOptions output;
    private readonly HoldingsOptions holdings;

    protected BookVerb(string name, string description, Uses uses, Func<Verb, Argument<string?>>? ownArgument = null)
        : base(name, description)
    {
        book = ownArgument?.Invoke(this) ?? Argument("BOOK", "A book's folder or a file of holdings, or with --server its name");
        portfolio = Value("--portfolio", "NAME", "The portfolio, with all below it. Needless where there is one root");
        asOf = Value("--as-of", "DATE", "The day whose close is used [default: the book's, or its prices' last]");
        model = uses.HasFlag(Uses.Model) ? Value("--model", "MODEL", "Such as qr or hs:vol=ewma,window=260. See riskgrid models [default: qr]") : null;
        confidence = uses.HasFlag(Uses.Confidence) ? Value("--confidence", "LEVEL", "0.99 or 99% [default: 99%]") : null;
        horizon = uses.HasFlag(Uses.Horizon)
            ? Value("--horizon", "DAYS", "Scales by the root of the days; mc simulates them, and hs:horizon=overlap uses past periods [default: 1]")
            : null;
        mapping = Choice<Mapping>("--mapping", "Puts a stock's risk on its own price, or by its beta on its index [default: own]");
        revaluation = Choice<Revaluation>("--revaluation", "full reprices options, and exact everything [default: full, but exact in stress]");
        timeDecay = uses.HasFlag(Uses.TimeDecay) ? Flag("--time-decay", "Lets options age, and settles those that expire") : null;
        output = new(this);
        failOnLimit = uses.HasFlag(Uses.Limit) ? Flag("--fail-on-limit", $"Exits with code 3 if {LimitFails}") : null;
        strict = Flag("--strict", "Turns warnings about the data into errors");
        holdings = new(this);
        server = Connection.ServerOption(this);
        version = Value("--book-version", "N", "With --server, a version other than the latest");
    }

    protected ReadingOptions Reading => holdings.Reading;

    protected OutputOptions Outputs => output;

    protected Argument<string?> Book => book;

    public override async Task<ExitCode> Execute(Arguments given, Terminal terminal, CancellationToken cancellation)
    {
        var target = output.Read(given);
        var settings = holdings.Read(given);
        holdings.RefuseWith(server, given);
        var own = given.Problems.Try(() => Request(given, target)) ?? new RunRequest();
        var request = own with
        {
            Portfolio = given[portfolio] ?? own.Portfolio,
            AsOf = given.Date(asOf),
            Model = given[model] is { } named ? given.Problems.Try(() => ModelCatalogue.Parse(named))?.Name : own.Model,
            Confidence = given.Parse(confidence, Confidence.Parse),
            Horizon = given.Whole(horizon),
            Mapping = given.Choice<Mapping>(mapping),
            Revaluation = given.Choice<Revaluation>(revaluation),
            TimeDecay = given[timeDecay],
            Strict = given[strict],
            Version = given.Whole(version),
        };
        given.Problems.ThrowIfAny();

        await using var connection = new Connection(given[server], settings, terminal);
        var source = await Source(given, given[book], connection, terminal, cancellation);
        var name = await connection.Open(source, request.AsOf, cancellation);
        var client = await connection.Client;
        request = await Complete(request, connection, cancellation);
        var result = await ProgressBar.Show(terminal, Command.Name, progress => client.Calculate<TResult>(name, request, progress, cancellation));
        terminal.OnComputed?.Invoke();

        // The output is the same for a folder and for a server, so only a report names the book.
        result = (TResult)((RiskResult)result with { Book = null });
        var repeated = given.Repeat([server, version, asOf, model, confidence, horizon, mapping, revaluation, .. holdings.All])
            + (given[timeDecay] ? " --time-decay" : "");
        string Suggest(string verb, string of) => $"riskgrid {verb} {Arguments.Quoted(source)} --portfolio {Arguments.Quoted(of)}{repeated}";
        target.Print(Printed(result, given, target, terminal), terminal, screen => Show(result, screen, Suggest));
        if (target.Report is not null)
        {
            var titled = (RiskResult)result with { Book = connection.IsRemote ? name : LoadVerb.NameOf(source) };
            target.SaveReport(titled, await client.HistoryBehind(name, request, result, cancellation), terminal);
        }

        var failures = Failures(result).ToList();
        if (failures.Count == 0 && result.Coverage?.Incomplete is { } incomplete)
            failures.Add(incomplete);
        terminal.Fail(failures);
        if (failures.Count > 0)
            return ExitCode.ComputationFailed;
        return given[failOnLimit] && IsOverLimit(result) ? ExitCode.OverLimit : ExitCode.Done;
    }

    protected bool IsStrict(Arguments given) => given[strict];

    /// <summary>When <see cref="IsOverLimit"/> holds, in words.</summary>
    protected virtual string LimitFails => "a limit is exceeded";

    /// <summary>The request with the command's own options. The common ones are added to it.</summary>
    protected abstract RiskRequest Request(Arguments given, Output target);

    protected abstract void Show(TResult result, Screen screen, Suggest suggest);

    /// <summary>The folder or name of the book.</summary>
    protected virtual Task<string> Source(Arguments given, string? argument, Connection connection, Terminal terminal, CancellationToken cancellation) =>
        Task.FromResult(argument!);

    /// <summary>A chance to open other books that the request names.</summary>
    protected virtual Task<RiskRequest> Complete(RiskRequest request, Connection connection, CancellationToken cancellation) => Task.FromResult(request);

    /// <summary>A chance to write other files, and to leave out of the printed result what went into them.</summary>
    protected virtual TResult Printed(TResult result, Arguments given, Output target, Terminal terminal) => result;

    protected virtual IEnumerable<string> Failures(TResult result) => [];

    protected virtual bool IsOverLimit(TResult result) => false;
}
