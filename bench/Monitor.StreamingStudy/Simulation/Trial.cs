using Monitor.Detectors.Streaming;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>So many seeded series, each through a detector of its own.</summary>
internal sealed record Trial(int Series, int Seed)
{
    public static bool IsPage(ChangeEvent change) => change.Status == EventStatus.Firing;

    public static List<ChangeEvent> Watch(IEnumerable<double> values, DetectionSettings settings)
    {
        var (detector, events) = (new SeriesDetector(settings), new List<ChangeEvent>());
        foreach (var value in values)
        {
            detector.Update(value, null, events);
        }

        return events;
    }

    public double[] Draw(Source source, int length, int series) => source(new MathNet.Numerics.Random.Xoshiro256StarStar((Seed * 100_003) + series, threadSafe: false), length);

    public List<ChangeEvent>[] Run(Source source, int length, DetectionSettings settings) =>
        [.. Enumerable.Range(0, Series).Select(series => Watch(Draw(source, length, series), settings))];
}
