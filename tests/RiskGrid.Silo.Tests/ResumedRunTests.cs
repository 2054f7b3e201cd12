using RiskGrid.Grains;
using RiskGrid.Grains.Hosting;

namespace RiskGrid.Silo.Tests;

/// <summary>A run that one server leaves half stored, and another finishes.</summary>
public class ResumedRunTests
{
    private static readonly RunRequest Request = new() { Model = "hs:vol=ewma,window=100" };

    [Theory]
    [InlineData(8, 1)]
    [InlineData(2, 8)]
    public async Task A_run_that_is_resumed_on_another_number_of_cores_has_the_same_chunks_and_digits(int coresBefore, int coresAfter)
    {
        using var data = new TempFolder();
        string[] On(int cores) => [$"RiskGrid:Data={data.Path}", $"RiskGrid:Grid:Parallelism={cores}"];
        var interruption = new OnlyOneShare();
        RunResult whole;
        RunStatus started;
        await using (var before = await TestServer.Start(On(coresBefore), builder => builder.Services.AddSingleton<IIncomingGrainCallFilter>(interruption)))
        {
            await before.Inside.LoadAsync("firm", Firm());
            whole = await before.Inside.RunAsync("firm", Request);
            interruption.IsOn = true;
            started = await before.Inside.StartAsync("firm", Request);
            await interruption.Stored.Task.WaitAsync(TimeSpan.FromSeconds(100));
            Assert.Equal(RunState.Running, (await before.Inside.GetRunAsync("firm", started.Id)).State);
        }

        await using var after = await TestServer.Start(On(coresAfter));
        await after.Inside.WaitAsync("firm", started.Id);
        var pieces = await after.App.Services.GetRequiredService<Grid>().PiecesOf("firm", started.Id);
        var resumed = (RunResult)await after.Inside.GetResultAsync("firm", started.Id);
        Assert.Equal([0, 64, 128, 192, 256], pieces.ChunkStarts);
        Assert.Equal(Components(whole), Components(resumed));
    }

    private static Book Firm()
    {
        var book = Simulated.Stocks(1, 200, 400);
        Portfolio Holding(int p) => new($"P{p}", null, null, [.. book.Instruments.Select((stock, i) => new Position(stock.Id, ((i * p) % 17) - 5))]);
        return book with { Portfolios = [.. Enumerable.Range(0, 300).Select(Holding)] };
    }

    private static double[] Components(RunResult run) =>
        [.. run.Portfolios.SelectMany(portfolio => portfolio.Positions).Select(position => position.ComponentVar)];

    /// <summary>Once it is on, one share is measured and stored, and the others are refused as if storage were down.</summary>
    private sealed class OnlyOneShare : IIncomingGrainCallFilter
    {
        private int shares;

        public bool IsOn { get; set; }

        public TaskCompletionSource Stored { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public async Task Invoke(IIncomingGrainCallContext context)
        {
            if (!IsOn || context is not { Grain: IWorkerGrain, MethodName: nameof(IWorkerGrain.Run) })
            {
                await context.Invoke();
                return;
            }

            if (Interlocked.Increment(ref shares) > 1)
            {
                await Stored.Task;
                throw new UnavailableException("Storage is down.");
            }

            await context.Invoke();
            Stored.SetResult();
        }
    }
}
