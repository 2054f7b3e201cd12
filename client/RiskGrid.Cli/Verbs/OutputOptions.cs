using System.Text.Json;
using RiskGrid.Analytics.Books;

namespace RiskGrid.Cli.Verbs;

/// <summary>How a result is printed.</summary>
internal enum OutputFormat
{
    Table,
    Json,
    Csv,
}

/// <summary>The options that say where a result goes, and in what form.</summary>
internal sealed class OutputOptions(Verb verb, bool reports = true)
{
    private readonly Option<string?> format = verb.Choice<OutputFormat>("--format", "How the result is printed [default: table]");
    private readonly Option<string?> table = verb.Value("--table", "NAME", "Prints one of the result's tables in full, such as factors or positions");
    private readonly Option<string?>? report = reports ? verb.Value("--report", "FILE", "Also writes a report: .html or .xlsx") : null;

    /// <summary>Refuses a file that can't be written before any work is done for it.</summary>
    public static string? Writable(Arguments given, Option<string?>? option)
    {
        var path = given[option];
        if (path is not null && (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))))
            given.Problems.Add(new Place(option!.Name), $"\"{path}\" can't be written. Name a file in a folder that exists.");
        return path;
    }

    /// <summary>Writes beside the file and then renames, so that a failure leaves the old file whole.</summary>
    public static void Save(string path, Action<Stream> write)
    {
        var draft = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            using (var stream = File.Create(draft))
                write(stream);
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place(path), $"it can't be written: {failure.Message} Close it in other programs, or name another file.");
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    public static void WriteJson(object value, Terminal terminal) =>
        terminal.Output.WriteLine(JsonSerializer.Serialize(value, value.GetType(), RiskJson.Indented));

    public Output Read(Arguments given)
    {
        var path = Writable(given, report);
        if (path is not null && Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".xlsx"))
            given.Problems.Add(new Place("--report"), $"\"{path}\" is neither .html nor .xlsx. End its name with one of those.");
        return new(given.Choice<OutputFormat>(format) ?? OutputFormat.Table, given[table], path);
    }
}
