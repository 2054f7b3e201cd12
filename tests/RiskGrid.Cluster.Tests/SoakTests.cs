using System.Globalization;

namespace RiskGrid.Cluster.Tests;

/// <summary>Three real silos under faults, while work goes on. tests/soak.sh runs the long form, by RISKGRID_FAULTS and RISKGRID_SEED.</summary>
[Trait("Length", "Long")]
public class SoakTests
{
    private enum Fault
    {
        Freeze,
        Partition,
        Restart,
        Kill,
    }

    [Theory]
    [InlineData(StoreKind.Azure)]
    [InlineData(StoreKind.Postgres)]
    public async Task Through_faults_every_change_is_kept_once_and_every_run_has_the_same_digits(StoreKind store)
    {
        var random = new Random(Setting("RISKGRID_SEED", 1));
        using var silos = await Silos.ForTest(store);
        silos.Settings.Remove("DOTNET_TC_QuickJit");
        List<Relay> relays = [];
        SiloProcess cutOff = null;
        Task<SiloProcess> Start()
        {
            Relay relay = null;
            return silos.Start(behind: port =>
            {
                relay = new(port, callersPort =>
                {
                    // Linux's list of sockets can skip one while it changes.
                    var caller = Enumerable.Range(0, 50).Select(_ => OwnerOf(callersPort, silos.Children)).FirstOrDefault(owner => owner is not null);
                    return () => cutOff is { } silo && (silo.SiloPort == relay.Port || silo.Process == caller);
                });
                relays.Add(relay);
                return relay.Port;
            });
        }

        var all = await Task.WhenAll(Start(), Start(), Start());
        var traffic = new Traffic(() => Array.FindAll(all, silo => !silo.Lost.IsCancellationRequested && !silo.Process.HasEnded));
        await traffic.Start();
        await traffic.Flows();
        Dictionary<Fault, List<double>> stalls = [];
        var (fallen, count) = (0, Setting("RISKGRID_FAULTS", 4));
        for (var round = 0; round < count; round++)
        {
            // Every kind comes once before chance takes over.
            var fault = (Fault)(round < 4 ? round : random.Next(4));
            var victim = fault == Fault.Restart ? null : all[random.Next(all.Length)];

            // It lasts a few seconds, or else until the others have voted the silo dead and gone on without it.
            var seconds = round < 4 || random.Next(2) == 0 ? (double?)null : 1 + (4 * random.NextDouble());
            Task Lasts() => seconds is { } brief
                ? Task.Delay(TimeSpan.FromSeconds(brief))
                : Eventually.Holds(async () => !await IsMember(victim, all), "the silo was voted dead");
            victim?.Lost.Cancel();
            switch (fault)
            {
                case Fault.Kill:
                    victim.Process.Kill();
                    break;
                case Fault.Freeze:
                    await victim.Process.Signal("STOP");
                    await Lasts();
                    await victim.Process.Signal("CONT");
                    break;
                case Fault.Partition:
                    cutOff = victim;
                    await Lasts();
                    cutOff = null;
                    break;
                default:
                    await silos.Storage.Restart();
                    break;
            }

            stalls.TryAdd(fault, []);
            stalls[fault].Add(await traffic.Flows());

            // A supervisor starts those that were voted dead, and the load balancer takes back one that was not.
            for (var i = 0; i < all.Length; i++)
            {
                var isMember = await IsMember(all[i], all);
                fallen += isMember || all[i] == victim ? 0 : 1;
                if (!isMember)
                    all[i].Process.Kill();
                all[i] = isMember ? new(all[i].Process, all[i].Address, all[i].SiloPort, all[i].GatewayPort) : await Start();
            }

            await traffic.Flows();
        }

        await traffic.Stop();
        relays.ForEach(relay => relay.Dispose());
        var output = TestContext.Current.TestOutputHelper;
        output.WriteLine($"Soak on {store}: {count} faults, {traffic.Summary}. Silos that were voted dead without a fault of their own: {fallen}.");
        foreach (var (fault, times) in stalls)
            output.WriteLine($"Soak on {store}: {fault} {times.Count} times. "
                + $"The slowest requests took {string.Join(", ", times.OrderDescending().Take(3).Select(one => $"{one:0.0}"))} s.");
    }

    [Theory]
    [InlineData(StoreKind.Azure)]
    [InlineData(StoreKind.Postgres)]
    public async Task Silos_are_replaced_one_at_a_time_and_no_request_fails(StoreKind store)
    {
        using var silos = await Silos.ForTest(store);
        var all = await silos.Add(3);
        var traffic = new Traffic(() => all);
        await traffic.Start();
        for (var i = 0; i < all.Length; i++)
        {
            var old = all[i];
            all[i] = await silos.Start();
            await traffic.Flows();
            await Eventually.Holds(() => Task.FromResult(old.Requests.Value == 0), "the load balancer drained it");
            await old.Process.Signal("TERM");
            Assert.Equal(0, await old.Process.Ended());
            await traffic.Flows();
        }

        await traffic.Stop();
        Assert.Equal(0, traffic.Failures);
        Assert.Equal(Grains.Services.Release.Current.Version, (await all[0].Client.GetRunAsync("firm", "run-0")).ComputedBy);
    }

    private static int Setting(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    private static async Task<bool> IsMember(SiloProcess silo, SiloProcess[] all)
    {
        using var http = new HttpClient();
        var witness = all.FirstOrDefault(other => !other.Lost.IsCancellationRequested && !other.Process.HasEnded);
        return witness is not null && !silo.Process.HasEnded
            && (await http.GetStringAsync(new Uri(witness.Address, "/api/v1/cluster"))).Contains($":{silo.SiloPort}\"");
    }

    // The test's own process that has a socket on some port, as Linux lists them.
    private static Child OwnerOf(int port, Child[] children)
    {
        var sockets = File.ReadLines("/proc/net/tcp").Concat(File.Exists("/proc/net/tcp6") ? File.ReadLines("/proc/net/tcp6") : [])
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(fields => fields[1].EndsWith($":{port:X4}", StringComparison.Ordinal))
            .Select(fields => $"socket:[{fields[9]}]")
            .ToHashSet();
        try
        {
            return children.FirstOrDefault(child => !child.HasEnded
                && new DirectoryInfo($"/proc/{child.Id}/fd").EnumerateFileSystemInfos().Any(file => sockets.Contains(file.LinkTarget)));
        }
        catch (IOException)
        {
            return null;
        }
    }
}
