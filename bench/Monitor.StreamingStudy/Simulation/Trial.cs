using Monitor.Detectors.Streaming;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>So many seeded series, each through a detector of its own.</summary>
internal sealed record Trial(int Series, int Seed)
{
    public static readonly DateTime Monday = new(2025, 1, 6, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>The time from value to value, from a Monday on. Null gives them no times.</summary>
    public TimeSpan? Pace { get; init; }

    public static bool IsPage(ChangeEvent change) => change.Status == EventStatus.Firing;

    public static List<ChangeEvent> Watch(IEnumerable<double> values, DetectionSettings settings, TimeSpan? pace = null)
    {
        var (detector, events, time) = (new SeriesDetector(settings), new List<ChangeEvent>(), Monday - pace);
        foreach (var value in values)
        {
            detector.Update(value, time += pace, events);
        }

        return events;
    }

    public double[] Draw(Source source, int length, int series) => source(new MathNet.Numerics.Random.Xoshiro256StarStar((Seed * 100_003) + series, threadSafe: false), length);

    public List<ChangeEvent>[] Run(Source source, int length, DetectionSettings settings) =>
        [.. Enumerable.Range(0, Series).Select(series => Watch(Draw(source, length, series), settings, Pace))];
}
