using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Load;

/// <summary>
/// Sets <c>subgroup</c> beside an S chart and an EWMA of variances, on hourly subgroups of five. The two charts are told the true
/// standard deviation, and their limits are set to the rate of false pages that sigmawatch has shown on normal parts.
/// </summary>
internal static class ControlCharts
{
    private const int Size = 5;
    private const double Smoothing = 0.2;
    private const int QuietGauges = 400;
    private const int QuietSubgroups = 10_000;
    private const int Trials = 400;
    private const int SubgroupsBefore = 300;
    private const int MostSubgroupsAfter = 300;

    private static readonly MonitorOptions Line =
        MonitorOptions.Read(YamlFile.Parse("{ profile: quality, subgroup: time, page_for: { kinds: [variance], directions: [up] } }"));

    /// <summary>Takes the parts of the next subgroup, and returns whether they raise an alarm.</summary>
    private delegate bool Chart(double[] parts);

    public static void Run()
    {
        Func<Random, double> normal = random => Normal.Sample(random, 0, 1), heavy = random => StudentT.Sample(random, 0, Math.Sqrt(0.6), 5);
        double runLength = RunLength(Sigmawatch, normal);
        double sLimit = ChiSquared.InvCDF(Size - 1, 1 - (1 / runLength)) / (Size - 1);
        double ewmaLimit = Brent.FindRoot(limit => Math.Log(EwmaRunLength(limit) / runLength), 1.2, 3.5);
        (string Name, Func<Chart> Create)[] charts = [("sigmawatch", Sigmawatch), ("S chart", () => parts => Variance(parts) > sLimit), ("EWMA of variances", () => Ewma(ewmaLimit))];
        double[] factors = [1.25, 1.5, 2, 3];
        Console.WriteLine($"| | Subgroups between false pages | The same, with heavy tails | {string.Join(" | ", factors.Select(factor => $"Delay, σ × {factor}"))} |");
        Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", factors.Length + 3))}");
        foreach (var (name, create) in charts)
        {
            double quiet = name == charts[0].Name ? runLength : RunLength(create, normal);
            Console.WriteLine($"| {name} | {quiet:N0} | {RunLength(create, heavy):N0} | {string.Join(" | ", factors.Select(factor => MedianDelay(create, normal, factor)))} |");
        }
    }

    private static Chart Sigmawatch()
    {
        var (table, time) = (new SeriesTable(Line), new DateTime(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        List<AlertEvent> events = [];
        return parts =>
        {
            time = time.AddHours(1);
            events.Clear();
            Array.ForEach(parts, part => table.Observe("gauge"u8, part, time, events));
            return events.Exists(alert => alert.Change.Status == EventStatus.Firing);
        };
    }

    private static Chart Ewma(double limit)
    {
        double average = 1;
        return parts =>
        {
            average += Smoothing * (Variance(parts) - average);
            bool alarms = average > limit;
            average = alarms ? 1 : average;
            return alarms;
        };
    }

    private static double Variance(double[] parts) => MathNet.Numerics.Statistics.ArrayStatistics.Variance(parts);

    /// <summary>Brook and Evans' Markov chain, from a start at the true variance.</summary>
    private static double EwmaRunLength(double limit)
    {
        const int Cells = 200;
        double width = limit / Cells;
        double Below(int edge, int from) => ChiSquared.CDF(Size - 1, Math.Max(0, (Size - 1) * width * (edge - ((1 - Smoothing) * (from + 0.5))) / Smoothing));
        var stays = Matrix<double>.Build.Dense(Cells, Cells, (from, to) => (from == to ? 1 : 0) - (Below(to + 1, from) - Below(to, from)));
        return stays.Solve(Vector<double>.Build.Dense(Cells, 1))[(int)(1 / width)];
    }

    private static double[] Draw(Random random, Func<Random, double> noise, double factor) => [.. Enumerable.Range(0, Size).Select(_ => factor * noise(random))];

    private static double RunLength(Func<Chart> create, Func<Random, double> noise)
    {
        int alarms = Enumerable.Range(0, QuietGauges).AsParallel().Sum(seed =>
        {
            var (chart, random) = (create(), new Random(seed));
            return Enumerable.Range(0, QuietSubgroups).Count(_ => chart(Draw(random, noise, 1)));
        });
        return (double)QuietGauges * QuietSubgroups / Math.Max(1, alarms);
    }

    private static string MedianDelay(Func<Chart> create, Func<Random, double> noise, double factor)
    {
        int median = Enumerable.Range(0, Trials).Select(seed =>
        {
            var (chart, random) = (create(), new Random(QuietGauges + seed));
            return Enumerable.Range(1 - SubgroupsBefore, SubgroupsBefore + MostSubgroupsAfter)
                .FirstOrDefault(place => chart(Draw(random, noise, place > 0 ? factor : 1)) && place > 0, int.MaxValue);
        }).Order().ElementAt(Trials / 2);
        return median == int.MaxValue ? $"over {MostSubgroupsAfter}" : $"{median}";
    }
}
