using Monitor.Detectors.Retrospective;

namespace Monitor.PaperTables;

/// <summary>A test and its published rejection rates in percent, case by case and within a case noise by noise.</summary>
internal sealed record Column(string Name, SignificanceTest Test, double[] Published);

internal sealed record Case(string Name, Func<Noise, Stretch[]> Stretches);

/// <summary>A published table of rejection rates at the 5% level.</summary>
internal sealed record RejectionTable(string Key, string Title, Noise[] Noises, Case[] Cases, Column[] Columns)
{
    /// <summary>Prints our rates beside the published ones as Markdown, and returns the gaps in points.</summary>
    public List<double> Reproduce(int replications, int permutations, int seed, TextWriter output)
    {
        var gaps = new List<double>();
        output.WriteLine($"### {Title}\n");
        output.WriteLine($"| case | noise | {string.Join(" | ", Columns.Select(column => column.Name))} |");
        output.WriteLine($"| --- | --- |{string.Concat(Columns.Select(_ => " ---: |"))}");
        foreach (var (row, (scenario, noise)) in Cases.SelectMany(scenario => Noises.Select(noise => (scenario, noise))).Index())
        {
            var rates = Rates(scenario.Stretches(noise), replications, permutations, SplitMix.Derive((ulong)seed, row));
            gaps.AddRange(Columns.Select((column, i) => Math.Abs(rates[i] - column.Published[row])));
            var cells = Columns.Select((column, i) => $"{rates[i]:F1} ({column.Published[row]:F1})");
            output.WriteLine($"| {scenario.Name} | {noise.Name} | {string.Join(" | ", cells)} |");
        }

        output.WriteLine();
        return gaps;
    }

    private double[] Rates(Stretch[] stretches, int replications, int permutations, ulong seed)
    {
        var rejections = new int[Columns.Length];

        // Without a limit, the pool answers such long work with ever more threads.
        Parallel.For(0, replications, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, replication =>
        {
            var random = new Random((int)SplitMix.Derive(seed, replication));
            double[] series = [.. stretches.SelectMany(s => Enumerable.Range(0, s.Length).Select(_ => s.Sigma * s.Noise.Draw(random)))];
            foreach (var (i, column) in Columns.Index())
            {
                var test = column.Test with { Center = Centering.None, Threads = 1 };
                if (test.Calibration == Calibration.Permutation)
                {
                    test = test with { Permutations = permutations, Seed = random.NextInt64() };
                }

                if (test.Rejects(series))
                {
                    Interlocked.Increment(ref rejections[i]);
                }
            }
        });
        return [.. rejections.Select(count => 100.0 * count / replications)];
    }
}
