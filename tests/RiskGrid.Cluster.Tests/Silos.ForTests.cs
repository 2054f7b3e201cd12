namespace RiskGrid.Cluster.Tests;

// What the benchmarks, which share the rest, don't need.
internal sealed partial class Silos
{
    /// <summary>For a test, which gets the logs. Runs are resumed soon, and each silo computes one thing at a time.</summary>
    public static async Task<Silos> ForTest(StoreKind store)
    {
        var silos = await On(store);
        silos.Report = TestContext.Current.TestOutputHelper.WriteLine;
        silos.Settings["RiskGrid__Grid__ReminderPeriod"] = "00:00:03";
        silos.Settings["RiskGrid__Grid__Parallelism"] = "1";

        // They are started often and live briefly, so compiling quickly serves them better than compiling well.
        silos.Settings["DOTNET_TC_QuickJit"] = "1";
        return silos;
    }

    /// <summary>Runs a command of the command line, which must succeed, and gives what it printed.</summary>
    public static async Task<string> Command(params string[] arguments)
    {
        using var child = new Child("dotnet", [Program, .. arguments], []);
        Assert.True(await child.Ended() == 0, child.Output);
        return child.Output;
    }
}
