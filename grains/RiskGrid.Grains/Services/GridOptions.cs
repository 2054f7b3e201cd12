using System.ComponentModel.DataAnnotations;

namespace RiskGrid.Grains.Services;

/// <summary>Settings of the grains, from the section <c>RiskGrid:Grid</c>.</summary>
internal sealed class GridOptions
{
    /// <summary>Book versions that each silo keeps in memory.</summary>
    [Range(3, 1000)]
    public int CachedVersions { get; set; } = 6;

    /// <summary>Of simulated paths and repriced instruments that each silo keeps for further calculations.</summary>
    [Range(0, 1_000_000)]
    public int CachedScenarioMegabytes { get; set; } = 512;

    /// <summary>Long computations that a silo does at once. By default, one for each core.</summary>
    [Range(1, 4096)]
    public int Parallelism { get; set; } = Environment.ProcessorCount;

    /// <summary>Runs of one book that may be going at once.</summary>
    [Range(1, 1000)]
    public int ConcurrentRuns { get; set; } = 8;

    /// <summary>How long a finished run is kept.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "36500.00:00:00")]
    public TimeSpan Retention { get; set; } = TimeSpan.FromDays(400);

    /// <summary>The most finished runs that a book keeps, beside its scheduled ones.</summary>
    [Range(1, 10_000)]
    public int KeptRuns { get; set; } = 1000;

    /// <summary>How often storage is searched for pieces that nothing names. One is removed when two searches in a row find it.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan SweepPeriod { get; set; } = TimeSpan.FromDays(1);

    /// <summary>Whether an instrument that can't be measured is left out of the figures, which then say so. Otherwise it stops them.</summary>
    internal bool LeavesOutFaults { get; set; }

    /// <summary>Where official runs and breaches are notified, by a name of one's own.</summary>
    public Dictionary<string, WebhookOptions> Webhooks { get; set; } = [];

    /// <summary>How often a book with a schedule or with runs is looked after.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "01:00:00")]
    public TimeSpan ReminderPeriod { get; set; } = TimeSpan.FromMinutes(1);
}

/// <summary>An address that gets signed notifications.</summary>
internal sealed class WebhookOptions
{
    [Required]
    [RegularExpression(@"^https?://[^\s/@]+(/\S*)?$", ErrorMessage = "Write an address like https://example.com/hook.")]
    public string Url { get; set; } = "";

    /// <summary>The key of the signature.</summary>
    [Required]
    [MinLength(32, ErrorMessage = "Use a secret of at least 32 characters.")]
    public string Secret { get; set; } = "";

    /// <summary>Separated by spaces. By default, all.</summary>
    public string? Books { get; set; }

    internal bool Covers(string book) => Books?.Split(' ').Contains(book, StringComparer.OrdinalIgnoreCase) ?? true;
}
