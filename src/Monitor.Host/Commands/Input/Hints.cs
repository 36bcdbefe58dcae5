using Monitor.Host.Decoding;
using Monitor.Host.Files;
using Monitor.Host.Files.Readings;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Commands.Input;

/// <summary>The urgent advice on a file's first series, less what the user has set already.</summary>
/// <param name="file">The file.</param>
/// <param name="monitor">Its monitor.</param>
/// <param name="isChosen">Whether the user has given the setting with this key.</param>
internal sealed class Hints(SeriesFile file, MonitorOptions monitor, Func<string, bool> isChosen)
{
    private const int MostSeries = 32;
    private const int MostHints = 5;
    private const int MostNamed = 3;

    private readonly FirstValues?[] firstValues = new FirstValues?[MostSeries];

    public static string Names(List<string> names) =>
        string.Join(", ", names.Take(MostNamed).Select(name => Excerpt.Of(name))) + (names.Count > MostNamed ? $" and {Parts.Count(names.Count - MostNamed, "other")}" : "");

    public void Add(in FileReading reading)
    {
        if (reading.Series < MostSeries)
        {
            (firstValues[reading.Series] ??= new FirstValues(reading.Series)).Add(reading.Value, reading.Ticks);
        }
    }

    public IEnumerable<string> Describe()
    {
        var all = (
            from entry in firstValues.Index()
            where entry.Item is not null
            let name = file.Findings.Series[entry.Index].Name
            where monitor.Watches(name)
            select (Name: name, Advice: entry.Item!.Advise(name, file))).ToList();

        // A few that wander among many that do not are a plant's slow measurements.
        bool isMarket = 2 * all.Count(series => series.Advice is { GuessesPrices: true }) >= all.Count;
        return (
            from series in all
            let advice = Open(series.Advice, series.Name)
            where advice is not null && (isMarket || !advice.GuessesPrices)
            group series.Name by $"{advice.Reason}. Consider {advice.Flags}." into names
            select file.Findings.Series.Count > 1 ? $"in {Names([.. names])}, {names.Key}" : names.Key).Take(MostHints);
    }

    private Advice? Open(Advice? advice, string series)
    {
        bool isSettled = isChosen("transform") || isChosen("wrap") || isChosen("subgroup") || monitor.OverrideFor(series) is not null
            || (monitor.Series.IsQuality && advice?.Subgroup is null);
        bool isWarnedOf = advice?.MissingValues is [var only]
            && file.Findings.Warnings.Exists(warning => warning.EndsWith(FormattableString.Invariant($"={only}."), StringComparison.Ordinal));
        advice = isSettled && advice is not null ? advice with { Transform = null, Profile = null, Subgroup = null, Wrap = null } : advice;
        return advice is { IsUrgent: true, Flags.Length: > 0 } && !(isWarnedOf && advice.Transform is null) ? advice : null;
    }
}
