using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Seeded values, and ways to run them through a detector.</summary>
internal static class Feed
{
    public static readonly DateTime Monday = Trial.Monday;

    public static readonly DetectionSettings WithoutMemory = new() { Detectors = DetectorKinds.Ratio | DetectorKinds.Blockwise | DetectorKinds.Sequential };

    public static double[] Draw(Source source, int length, int seed = 1) => new Trial(1, seed).Draw(source, length, 0);

    /// <summary>Normal noise in stretches, each with its own standard deviation.</summary>
    public static double[] Stretches(params (int Length, double Deviation)[] stretches)
    {
        var deviations = stretches.SelectMany(stretch => Enumerable.Repeat(stretch.Deviation, stretch.Length)).ToArray();
        return Draw(Sources.Normal.Select((value, index) => value * deviations[index]), deviations.Length);
    }

    public static List<ChangeEvent> Events(IEnumerable<double> values, DetectionSettings? settings = null) => Trial.Watch(values, settings ?? new());

    public static List<ChangeEvent> EachMinute(IEnumerable<double> values, DetectionSettings? settings = null) => Trial.Watch(values, settings ?? new(), TimeSpan.FromMinutes(1));

    public static List<ChangeEvent> Pages(this IEnumerable<ChangeEvent> events) => [.. events.Where(Trial.IsPage)];

    public static List<ChangeEvent> Take(this SeriesDetector detector, IEnumerable<double> values, IEnumerable<DateTime?>? times = null)
    {
        List<ChangeEvent> events = [];
        foreach (var (value, time) in values.Zip(times ?? Enumerable.Repeat<DateTime?>(null, int.MaxValue)))
        {
            detector.Update(value, time, events);
        }

        return events;
    }

    public static IEnumerable<DateTime?> Every(TimeSpan step) => Enumerable.Range(0, int.MaxValue).Select(index => (DateTime?)(Monday + (index * step)));

    /// <summary>Each event in a few words, such as "Resolved Variance Up Returned".</summary>
    public static string[] Story(this IEnumerable<ChangeEvent> events) =>
        [.. events.Select(e => string.Join(' ', $"{e.Status} {e.Kind} {e.Direction} {e.Reason}".Split(' ', StringSplitOptions.RemoveEmptyEntries)))];

    public static byte[] Saved(this SeriesDetector detector)
    {
        using var stream = new MemoryStream();
        detector.Save(new BinaryWriter(stream));
        return stream.ToArray();
    }

    public static SeriesDetector Restored(byte[] saved, DetectionSettings settings) => SeriesDetector.Restore(settings, new BinaryReader(new MemoryStream(saved)));
}
