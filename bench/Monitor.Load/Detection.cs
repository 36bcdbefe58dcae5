using System.Diagnostics;
using System.Text;
using MathNet.Numerics.Statistics;
using Monitor.Bench;
using Monitor.Detectors.Streaming;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Load;

/// <summary>Detection alone, on one thread and with default settings: series from their first values on, and a large fleet in turn.</summary>
internal static class Detection
{
    private const int LongSeries = 1_500_000;
    private const int FleetSize = 10_000;

    private static readonly DetectionSettings Settings = new();

    public static void Run(IReadOnlyList<Recording> recordings, int rounds)
    {
        IReadOnlyList<Recording> shape = recordings.Count > 0 ? recordings : [.. Enumerable.Repeat(Recording.Blank(Feed.Start, 20_000), 72)];
        (string Name, Recording[] Series)[] contenders =
        [
            .. Workload.All(recordings).Select(workload => ($"{workload.Name}, {shape.Count} series", workload.ShapedLike(shape))),
            ("steady noise, one long series", Workload.Steady.ShapedLike([Recording.Blank(Feed.Start, LongSeries)])),
        ];

        // The first round compiles the code.
        double[][] rates = [.. Enumerable.Range(0, rounds + 1).Select(_ => Array.ConvertAll(contenders, contender => RateOf(contender.Series))).Skip(1)];
        Console.WriteLine($"{"",-32} {"values/s",11} {"of the last",11} {"bytes a series",15} {"saved",7}");
        foreach (var (i, (name, series)) in contenders.Index())
        {
            // The collector's count is too rough for one series.
            var (memory, saved) = series.Length > 1 ? SizeOf(series) : default;
            Console.WriteLine($"{name,-32} {rates.Select(round => round[i]).Median(),11:N0} {rates.Select(round => round[i] / round[^1]).Median(),11:F2} {memory,15:N0} {saved,7:N0}");
        }

        InTurn();
    }

    private static void Analyse(Recording series)
    {
        var (detector, events) = (new SeriesDetector(Settings), new List<ChangeEvent>());
        for (int i = 0; i < series.Values.Length; i++)
        {
            detector.Update(series.Values[i], series.Times[i], events);
        }
    }

    private static double RateOf(Recording[] series)
    {
        long start = Stopwatch.GetTimestamp();
        Array.ForEach(series, Analyse);
        return series.Sum(one => one.Values.Length) / Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    // As the daemon holds them, with their names, coarse histories and latest events.
    private static (long? Memory, long? Saved) SizeOf(Recording[] series)
    {
        var table = new SeriesTable(MonitorOptions.Read(new Section("the benchmark")) with { ForgetAfter = null });
        long before = GC.GetTotalMemory(forceFullCollection: true);
        foreach (var (number, one) in series.Index())
        {
            byte[] name = Encoding.UTF8.GetBytes(Sensors.NameOf(number));
            for (int i = 0; i < one.Values.Length; i++)
            {
                table.Observe(name, one.Values[i], one.Times[i], events: []);
            }
        }

        long memory = GC.GetTotalMemory(forceFullCollection: true) - before;
        using var saved = new BinaryWriter(new MemoryStream());
        table.Series.ToList().ForEach(tracked => tracked.Save(saved));
        return (memory / series.Length, saved.BaseStream.Length / series.Length);
    }

    // Through a table, with the look-up of each name, as in the daemon and in replay. The timed rounds span a renewal of every baseline.
    private static void InTurn()
    {
        const int FullHistory = 2100, TimedRounds = 4000;
        var table = new SeriesTable(MonitorOptions.Read(new Section("the benchmark")));
        byte[][] names = [.. Enumerable.Range(0, FleetSize).Select(series => Encoding.UTF8.GetBytes(Sensors.NameOf(series)))];

        // Its length is a prime, so that no series gets the same values again soon.
        double[] noise = [.. Workload.Steady.ValuesOf(0).Take(1_000_003)];
        List<AlertEvent> events = [];
        int next = 0;
        void Send(int firstRound, int rounds)
        {
            for (int round = firstRound; round < firstRound + rounds; round++)
            {
                var time = Feed.Start.AddMilliseconds((1000 * round) + (round * 7 % 13));
                foreach (byte[] name in names)
                {
                    table.Enqueue(name, noise[next = next + 1 < noise.Length ? next + 1 : 0], time, recordOffset: 0, events);
                }
            }

            table.Flush(events);
        }

        Send(0, FullHistory);
        long start = Stopwatch.GetTimestamp();
        Send(FullHistory, TimedRounds);
        Console.WriteLine($"{$"{FleetSize:N0} steady series in turn",-32} {FleetSize * TimedRounds / Stopwatch.GetElapsedTime(start).TotalSeconds,11:N0}");
    }
}
