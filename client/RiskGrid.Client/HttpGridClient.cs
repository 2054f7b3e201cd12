using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using RiskGrid.Analytics.Books;
using RiskGrid.Grains.Messages;

namespace RiskGrid.Client;

/// <summary>The client that calls a server's HTTP API. Every request is safe to send twice, so one that meets a broken connection is sent again.</summary>
internal sealed class HttpGridClient(Uri server, string? token, HttpClient? connection = null) : RiskGridClient
{
    private const int Attempts = 4;

    // A hedge with a slow model takes as long as it takes, and a redirect would lose the token.
    private static readonly HttpClient Shared = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        ConnectTimeout = TimeSpan.FromSeconds(5),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private readonly Uri api = new(server.AbsoluteUri.TrimEnd('/') + Wire.Prefix + "/");

    /// <summary>Whether errors name the command line's flags, and not the API's fields.</summary>
    public bool NamesFlags { get; init; }

    public override Task<BookVersion> LoadAsync(string book, Book content, ChangeOptions? options = null, CancellationToken cancellation = default)
    {
        HttpContent Packed() => JsonContent.Create(content, new MediaTypeHeaderValue(Wire.BookMediaType), Wire.BookOptions);
        return Change(HttpMethod.Put, Book(book), Packed, options, cancellation);
    }

    public override Task<BookVersion> ChangeAsync(string book, BookChange change, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        Change(HttpMethod.Post, $"{Book(book)}/changes", Json(change), options, cancellation);

    public override Task<BookVersion> RestoreAsync(string book, int version, ChangeOptions? options = null, CancellationToken cancellation = default) =>
        Change(HttpMethod.Post, $"{Book(book)}/versions/{version}/restore", null, options, cancellation);

    /// <summary>Has the server read some files into a change.</summary>
    /// <param name="query">How they are read, as in <c>dateOrder=dmy</c>.</param>
    public Task<BookVersion> Update(string book, List<(string Path, byte[] Content)> files, string query, ChangeOptions options, CancellationToken cancellation)
    {
        MultipartFormDataContent Form()
        {
            MultipartFormDataContent form = [];
            foreach (var (path, content) in files)
                form.Add(new ByteArrayContent(content), "files", path);
            return form;
        }

        return Change(HttpMethod.Post, $"{Book(book)}/updates?{query}", Form, options, cancellation);
    }

    public override Task<Book> ExportAsync(string book, int? version = null, CancellationToken cancellation = default) =>
        Get<Book>($"{Book(book)}/content{(version is null ? "" : $"?version={version}")}", cancellation);

    public override Task ArchiveAsync(string book, bool archived = true, CancellationToken cancellation = default) =>
        Send<object>(archived ? HttpMethod.Put : HttpMethod.Delete, $"{Book(book)}/archive", null, [], cancellation);

    public override Task DeleteAsync(string book, CancellationToken cancellation = default) =>
        Send<object>(HttpMethod.Delete, Book(book), null, [], cancellation);

    public override Task<IReadOnlyList<TradeRecord>> ListTradesAsync(string book, int count = 1000, CancellationToken cancellation = default) =>
        Get<IReadOnlyList<TradeRecord>>($"{Book(book)}/trades?count={count}", cancellation);

    public override Task<OfficialRecord> GetOfficialAsync(string book, CancellationToken cancellation = default) =>
        Get<OfficialRecord>($"{Book(book)}/official", cancellation);

    public override Task<RiskHistory> HistoryAsync(string book, HistoryQuery? query = null, CancellationToken cancellation = default)
    {
        var wanted = Query(("portfolio", query?.Portfolio), ("from", $"{query?.From:O}"), ("to", $"{query?.To:O}"));
        return Get<RiskHistory>($"{Book(book)}/history?{wanted}", cancellation);
    }

    public override Task<BreachList> ListBreachesAsync(string book, CancellationToken cancellation = default) =>
        Get<BreachList>($"{Book(book)}/breaches", cancellation);

    public override Task<Breach> AcknowledgeAsync(string book, string breach, string comment, CancellationToken cancellation = default) =>
        Post<Breach>($"{Book(book)}/breaches/{Uri.EscapeDataString(breach)}/acknowledge", new Acknowledgement(comment), cancellation);

    public override Task<IReadOnlyList<BookVersion>> ListBooksAsync(CancellationToken cancellation = default) =>
        Get<IReadOnlyList<BookVersion>>("books", cancellation);

    public override Task<IReadOnlyList<BookVersion>> ListVersionsAsync(
        string book, int? before = null, int count = 100, CancellationToken cancellation = default) =>
        Get<IReadOnlyList<BookVersion>>($"{Book(book)}/versions?count={count}{(before is null ? "" : $"&before={before}")}", cancellation);

    public override Task<BookSummary> DescribeAsync(string book, int? version = null, CancellationToken cancellation = default) =>
        Get<BookSummary>($"{Book(book)}{(version is null ? "" : $"?version={version}")}", cancellation);

    public override Task<RunStatus> StartAsync(string book, RiskRequest request, string? id = null, CancellationToken cancellation = default)
    {
        var path = $"{Book(book)}/{Wire.Route(RequireRun(request).Kind)}";
        return Send<RunStatus>(HttpMethod.Post, path, Json(request), [(Wire.IdempotencyKey, id ?? NewRunId())], cancellation);
    }

    public override Task<RunStatus> GetRunAsync(string book, string run, TimeSpan wait = default, CancellationToken cancellation = default) =>
        Get<RunStatus>($"{Run(book, run)}/status?waitMs={(int)Math.Min(wait.TotalMilliseconds, 2000)}", cancellation);

    public override Task<RiskResult> GetResultAsync(string book, string run, bool totalsOnly = false, CancellationToken cancellation = default) =>
        Get<RiskResult>($"{Run(book, run)}/result?totalsOnly={totalsOnly}", cancellation);

    public override Task<PortfolioRisk> GetPortfolioAsync(string book, string run, string portfolio, CancellationToken cancellation = default) =>
        Get<PortfolioRisk>($"{Run(book, run)}/portfolio?id={Uri.EscapeDataString(portfolio)}", cancellation);

    public override Task<RunStatus> CancelAsync(string book, string run, CancellationToken cancellation = default) =>
        Send<RunStatus>(HttpMethod.Post, $"{Run(book, run)}/cancel", null, [], cancellation);

    public override Task<IReadOnlyList<RunSummary>> ListRunsAsync(string book, CancellationToken cancellation = default) =>
        Get<IReadOnlyList<RunSummary>>($"{Book(book)}/runs", cancellation);

    public override Task<Schedule?> GetScheduleAsync(string book, CancellationToken cancellation = default) =>
        Get<Schedule?>($"{Book(book)}/schedule", cancellation);

    public override Task SetScheduleAsync(string book, Schedule? schedule, CancellationToken cancellation = default) => schedule is null
        ? Send<object>(HttpMethod.Delete, $"{Book(book)}/schedule", null, [], cancellation)
        : Send<object>(HttpMethod.Put, $"{Book(book)}/schedule", Json(schedule), [], cancellation);

    /// <param name="create">Gives an empty file for each attempt.</param>
    public Task Backup(Func<Stream> create, CancellationToken cancellation) => Send<object>(HttpMethod.Get, "backup", null, [], cancellation, create);

    public Task<string[]> Restore(Func<Stream> open, CancellationToken cancellation) => Send<string[]>(
        HttpMethod.Post, "restore", () => new StreamContent(open()) { Headers = { ContentType = new(Wire.BackupMediaType) } }, [], cancellation);

    public Task<T> Get<T>(string path, CancellationToken cancellation) => Send<T>(HttpMethod.Get, path, null, [], cancellation);

    public Task<T> Post<T>(string path, object body, CancellationToken cancellation) => Send<T>(HttpMethod.Post, path, Json(body), [], cancellation);

    internal override async Task<RiskResult> Ask(string book, RiskRequest request, CancellationToken cancellation)
    {
        var path = $"{Book(book)}/{Wire.Route(request.Kind)}";
        return request switch
        {
            RunRequest => await Post<RunResult>(path, request, cancellation).ConfigureAwait(false),
            StressRequest => await Post<StressResult>(path, request, cancellation).ConfigureAwait(false),
            WhatIfRequest => await Post<WhatIfResult>(path, request, cancellation).ConfigureAwait(false),
            PriceRequest => await Post<PriceResult>(path, request, cancellation).ConfigureAwait(false),
            HedgeRequest => await Post<HedgeResult>(path, request, cancellation).ConfigureAwait(false),
            GreeksRequest => await Post<GreeksResult>(path, request, cancellation).ConfigureAwait(false),
            CorrelationRequest => await Post<CorrelationResult>(path, request, cancellation).ConfigureAwait(false),
            _ => await Post<PnlHistoryResult>(path, request, cancellation).ConfigureAwait(false),
        };
    }

    /// <summary>Leaves out what has no value.</summary>
    public static string Query(params IEnumerable<(string Name, string? Value)> pairs) =>
        string.Join('&', pairs.Where(pair => pair.Value is [_, ..]).Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value!)}"));

    private static string Book(string book) => $"books/{Names.Book(book)}";

    private static string Run(string book, string run) => $"{Book(book)}/runs/{Names.Run(book, run).Split('/')[1]}";

    private static Func<HttpContent> Json(object body) => () => JsonContent.Create(body, body.GetType(), null, RiskJson.Options);

    private Task<BookVersion> Change(HttpMethod method, string path, Func<HttpContent>? content, ChangeOptions? options, CancellationToken cancellation)
    {
        var key = Names.ChangeKey(options?.IdempotencyKey);
        var tag = options?.IfVersion is { } version ? $"\"{version}\"" : null;
        var conditions = Query(("strict", options?.Strict == true ? "true" : null), ("dryRun", options?.DryRun == true ? "true" : null));
        var separator = path.Contains('?') ? '&' : '?';
        return Send<BookVersion>(method, $"{path}{separator}{conditions}", content, [(Wire.IdempotencyKey, key), ("If-Match", tag)], cancellation);
    }

    private async Task<T> Send<T>(
        HttpMethod method, string path, Func<HttpContent>? content, (string Name, string? Value)[] headers, CancellationToken cancellation,
        Func<Stream>? saveTo = null)
    {
        if (token?.Trim().Any(letter => letter is <= ' ' or > '~') == true)
            throw new InputException(null, "The token has spaces or other characters that no token has. Copy it again.", Refusal.Denied);
        var http = connection ?? Shared;
        for (var attempt = 1; ; attempt++)
        {
            using var request = new HttpRequestMessage(method, new Uri(api, path)) { Content = content?.Invoke() };
            request.Headers.Authorization = string.IsNullOrWhiteSpace(token) ? null : new("Bearer", token.Trim());

            // A book is large, so the server gets the chance to refuse it before it is sent.
            request.Headers.ExpectContinue = request.Content?.Headers.ContentType?.MediaType is Wire.BookMediaType or Wire.BackupMediaType;
            foreach (var (name, value) in headers.Append((Name: Wire.Names, Value: NamesFlags ? Wire.Flags : null)).Where(header => header.Value is not null))
                request.Headers.Add(name, value);
            try
            {
                using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation).ConfigureAwait(false);
                if (!response.IsSuccessStatusCode)
                    throw await Refused(response, cancellation).ConfigureAwait(false);
                if (saveTo is not null)
                {
                    using var file = saveTo();
                    await response.Content.CopyToAsync(file, cancellation).ConfigureAwait(false);
                }

                if (saveTo is not null || response.StatusCode == HttpStatusCode.NoContent)
                    return default!;
                var json = response.Content.Headers.ContentType?.MediaType == Wire.BookMediaType ? Wire.BookOptions : RiskJson.Options;
                return (await response.Content.ReadFromJsonAsync<T>(json, cancellation).ConfigureAwait(false))!;
            }
            catch (Exception failure) when (failure is HttpRequestException or IOException or TaskCanceledException && !cancellation.IsCancellationRequested)
            {
                if (attempt == Attempts)
                {
                    throw new UnavailableException(
                        $"{server} can't be reached: {failure.Message.TrimEnd('.')}. Check the address, and that riskgrid serve is running.", failure);
                }

                await Task.Delay(100 * attempt, cancellation).ConfigureAwait(false);
            }
            catch (JsonException failure)
            {
                throw new UnavailableException($"{server} doesn't answer as a RiskGrid server does. Check the address.", failure);
            }
        }
    }

    private async Task<Exception> Refused(HttpResponseMessage response, CancellationToken cancellation)
    {
        var problem = response.Content.Headers.ContentType?.MediaType == Wire.ProblemMediaType
            ? await response.Content.ReadFromJsonAsync<ProblemDocument>(RiskJson.Options, cancellation).ConfigureAwait(false)
            : null;
        return problem?.ToException() ?? new UnavailableException(
            $"{server} answered {(int)response.StatusCode} {response.ReasonPhrase}, and not as a RiskGrid server does. Check the address.");
    }
}
