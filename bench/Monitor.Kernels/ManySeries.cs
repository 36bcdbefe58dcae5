using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using Monitor.Detectors.Streaming;

namespace Monitor.Kernels;

/// <summary>10,000 series with full histories and uneven times, which take the most space. Their memory and saved size are printed before the run.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A memory stream holds nothing to release.")]
public class ManySeries
{
    private const int Series = 10_000;
    private const int FullHistory = 2100;

    // The five iterations together span a renewal of every baseline.
    private const int Rounds = 800;

    private readonly DetectionSettings settings = new();
    private readonly Noise noise = new();
    private readonly List<ChangeEvent> events = [];
    private readonly MemoryStream saved = new();
    private SeriesDetector[] fleet = [];
    private long round;

    [GlobalSetup]
    public void Fill()
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        fleet = [.. Enumerable.Range(0, Series).Select(_ => new SeriesDetector(settings))];
        Feed(FullHistory);
        var memory = GC.GetTotalMemory(forceFullCollection: true) - before;
        SaveAll();
        Console.WriteLine($"// A series takes {memory / Series:N0} bytes in memory, and {saved.Length / Series:N0} saved.");
    }

    /// <summary>The time for one value, where each finds its series out of the cache. The daemon groups them by series, which Monitor.Load measures.</summary>
    [Benchmark(OperationsPerInvoke = Series * Rounds)]
    public void Interleaved() => Feed(Rounds);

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

    private void Feed(int rounds)
    {
        events.Clear();
        for (var end = round + rounds; round < end; round++)
        {
            var time = DateTime.UnixEpoch.AddMilliseconds((1000 * round) + (round * 7 % 13));
            foreach (var detector in fleet)
            {
                detector.Update(noise.Next(), time, events);
            }
        }
    }
}
