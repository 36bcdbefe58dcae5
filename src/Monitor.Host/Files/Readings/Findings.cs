using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Readings;

/// <summary>All that reading a file finds out, apart from its readings.</summary>
internal sealed class Findings(InputFile file)
{
    public SeriesCatalog Series { get; } = new(file);

    public SkippedRows Skipped { get; } = new();

    /// <summary>How the file was understood, by subject: format, time, values.</summary>
    public OrderedDictionary<string, string> Facts { get; } = [];

    /// <summary>Choices that could be wrong, each with the flag that overrules it.</summary>
    public List<string> Warnings { get; } = [];
}
