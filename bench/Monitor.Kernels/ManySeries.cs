using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using Monitor.Detectors.Streaming;

namespace Monitor.Kernels;

/// <summary>10,000 series with full histories and uneven times, which take the most space. Their memory and saved size are printed before the run.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A memory stream holds nothing to release.")]
public class ManySeries
{
    private const int Series = 10_000;
    private const int Rounds = 100;

    // Series of different ages renew their baselines at different times, so each iteration pays for its share of that.
    private const int Youngest = 3000;
    private const int Oldest = 7000;

    private readonly DetectionSettings settings = new();
    private readonly Noise noise = new();
    private readonly List<ChangeEvent> events = [];
    private readonly MemoryStream saved = new();
    private SeriesDetector[] fleet = [];
    private long round = Oldest;

    [GlobalSetup]
    public void Fill()
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        fleet = [.. Enumerable.Range(0, Series).Select(series => Aged(Youngest + (series * (Oldest - Youngest) / Series)))];
        var memory = GC.GetTotalMemory(forceFullCollection: true) - before;
        SaveAll();
        Console.WriteLine($"// A series takes {memory / Series:N0} bytes in memory, and {saved.Length / Series:N0} saved.");
    }

    /// <summary>The time for one value.</summary>
    [Benchmark(OperationsPerInvoke = Series * Rounds)]
    public void Interleaved()
    {
        events.Clear();
        for (var end = round + Rounds; round < end; round++)
        {
            var time = TimeOf(round);
            foreach (var detector in fleet)
            {
                detector.Update(noise.Next(), time, events);
            }
        }
    }

    [Benchmark]
    public void SaveAll()
    {
        saved.Position = 0;
        var writer = new BinaryWriter(saved);
        foreach (var detector in fleet)
        {
            detector.Save(writer);
        }
    }

    [Benchmark]
    public SeriesDetector[] RestoreAll()
    {
        saved.Position = 0;
        var reader = new BinaryReader(saved);
        return Array.ConvertAll(fleet, _ => SeriesDetector.Restore(settings, reader));
    }

    private static DateTime TimeOf(long round) => DateTime.UnixEpoch.AddMilliseconds((1000 * round) + (round * 7 % 13));

    private SeriesDetector Aged(int values)
    {
        var detector = new SeriesDetector(settings);
        for (var earlier = round - values; earlier < round; earlier++)
        {
            detector.Update(noise.Next(), TimeOf(earlier), events);
        }

        return detector;
    }
}
