using System.Text;
using RiskGrid.Cli;

// A short command asks for a service too seldom to gain from compiling its construction.
if (args is ["serve", ..])
    ServerRuntime.RestartOptimised(args);
else
    AppContext.SetSwitch("Microsoft.Extensions.DependencyInjection.DisableDynamicEngine", true);

// On a single core, a thread that spins while it waits for work only holds up the one that would bring it.
if (Environment.ProcessorCount == 1)
    AppContext.SetData("System.Threading.ThreadPool.UnfairSemaphoreSpinLimit", 0);

using var start = new StartRecord(args);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding, 1 << 16);
return await CommandLine.Run(args, new Terminal(output, Console.Error)
{
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorsAreScreen = !Console.IsErrorRedirected,
    EndsProcess = true,
    OnComputed = start.Save,
});
