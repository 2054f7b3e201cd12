using System.Runtime.Loader;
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

// Most of a short command's time goes on compiling Orleans. With a record of the last start, kept beside the program if that can be
// written, a second core compiles ahead.
if (args is [var verb, ..] && verb.All(char.IsAsciiLetterLower))
{
    var profile = verb is "serve" or "check" or "load" or "validate" or "models" or "key" ? verb : "run";
    AssemblyLoadContext.Default.SetProfileOptimizationRoot(AppContext.BaseDirectory);
    AssemblyLoadContext.Default.StartProfileOptimization($"{profile}.jitprofile");
}

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(Console.OpenStandardOutput(), Console.OutputEncoding, 1 << 16);
return await CommandLine.Run(args, new Terminal(output, Console.Error)
{
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorsAreScreen = !Console.IsErrorRedirected,
    EndsProcess = true,
});
