using System.Text.Json;
using Monitor.Host.Decoding;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Learn;

/// <summary>Says what was learnt.</summary>
internal static class LearntText
{
    private const int MostNamed = 10;

    public static void Write(TextWriter output, OutputFormat shape, LearntHistory history, string path)
    {
        LearntSeries[] all = [.. history.Series];
        var timed = all.Select(series => series.Age).Where(age => age.Latest > 0).ToList();
        DateTime? from = timed.Count == 0 ? null : TimeOf(timed.Min(age => age.Latest - (age.Duration?.Ticks ?? 0)));
        DateTime? to = timed.Count == 0 ? null : TimeOf(timed.Max(age => age.Latest));
        long values = all.Sum(series => series.Age.Values);
        string[] young = [.. all.Where(series => series.IsYoung).Select(series => series.Name)];
        string[] troubled = [.. all.Where(series => series.EndsInIncident).Select(series => series.Name)];
        string[] forgotten = [.. history.Forgotten.Order(StringComparer.Ordinal)];
        if (shape == OutputFormat.Jsonl)
        {
            output.WriteLine(JsonSerializer.Serialize(new { snapshot = path, series = all.Length, values, from = Written(from), to = Written(to), young, in_incident = troubled, forgotten }));
            return;
        }

        string span = from is null ? "without times" : $"from {Parts.Place(from, 0)} to {Parts.Place(to, 0)}";
        output.WriteLine($"Learnt {Parts.Count(all.Length, "series")} from {Parts.Count(values, "value")}, {span}.");
        output.WriteLine(young.Length == 0 ? "No series is still young." : $"Still young, with too little history to know their habits: {Some(young)}.");
        output.WriteLine(troubled.Length == 0 ? "No series ends in an incident." : $"In an incident at the end, which pages once the daemon meets them: {Some(troubled)}.");
        if (forgotten.Length > 0)
        {
            output.WriteLine($"Left out, because they stopped for longer than forget_after: {Some(forgotten)}.");
        }

        output.WriteLine($"Saved to {path}. A monitor starts from it with the setting 'snapshot: {path}'.");
    }

    private static DateTime TimeOf(long ticks) => new(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    private static string? Written(DateTime? time) => time is { } known ? Spelling.Time(known) : null;

    private static string Some(string[] names) => string.Join(", ", names.Take(MostNamed).Select(name => Excerpt.Of(name)))
        + (names.Length > MostNamed ? $" and {Parts.Number(names.Length - MostNamed)} more (--format jsonl lists all)" : "");
}
