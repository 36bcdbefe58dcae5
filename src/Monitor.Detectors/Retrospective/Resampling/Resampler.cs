using System.Collections.Concurrent;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Monte Carlo p-values under a test's settings. With <paramref name="DecisionOnly"/> it stops once the test can no longer
/// reject: the decision is the same, and a p-value above the level is then only a lower bound.
/// </summary>
internal sealed record Resampler(ResamplingSettings Settings, Supervision Supervision, bool DecisionOnly)
{
    // Each batch has its own random stream, so the count does not depend on which thread takes which batch.
    private const int BatchSize = 16;

    // A reordering that ties with the observed one may round differently; it must still count.
    private const double TieTolerance = 1e-9;

    /// <summary>How many neighbouring scores stay together.</summary>
    public int RunLength { get; init; } = Settings.PermutationBlock;

    private ulong Seed { get; init; } = (ulong)Settings.Seed;

    /// <summary>Independent permutations for a part of the series.</summary>
    public Resampler For(Sample part) => this with { Seed = SplitMix.Derive(Seed, ((long)part.Count << 32) + part.Start) };

    /// <summary>The share of reorderings, the observed order among them, whose statistic is at least the observed one.</summary>
    public double PermutationPValue(double[] scores, Func<IOrderStatistic> newStatistic, double observed) =>
        PermutationPValue(() => ShuffledTrials(newStatistic(), new Reordering(scores, RunLength)), observed);

    /// <inheritdoc cref="PermutationPValue(double[], Func{IOrderStatistic}, double)"/>
    public double PermutationPValue(Func<Trials> newTrials, double observed)
    {
        var level = observed * (1 - TieTolerance);
        var reached = 0;
        InBatches(
            newTrials,
            (trials, seed, draws) =>
            {
                var random = new SplitMix(seed);
                var soFar = Interlocked.Add(ref reached, trials(ref random, draws.End.Value - draws.Start.Value, level));
                return !DecisionOnly || PValue(soFar) <= Settings.Alpha;
            });
        return PValue(reached);
    }

    /// <summary>The statistic of centred standard normal scores, once for each draw.</summary>
    public double[] DrawFromLimit(int gridSize, Func<IOrderStatistic> newStatistic)
    {
        var statistics = new double[Settings.Permutations];
        InBatches(
            () => (Statistic: newStatistic(), Scores: new double[gridSize]),
            (worker, seed, draws) =>
            {
                var random = new SplitMix(seed);
                foreach (ref var statistic in statistics.AsSpan(draws))
                {
                    random.FillNormal(worker.Scores);
                    Sums.RemoveMean(worker.Scores);
                    statistic = worker.Statistic.Of(worker.Scores);
                }

                return true;
            });
        return statistics;
    }

    public double PValue(int reached) => (reached + 1.0) / (Settings.Permutations + 1);

    private static Trials ShuffledTrials(IOrderStatistic statistic, Reordering reordering) => (ref random, draws, level) =>
    {
        var reached = 0;
        for (var draw = 0; draw < draws; draw++)
        {
            reached += statistic.Reaches(reordering.Next(ref random), level) ? 1 : 0;
        }

        return reached;
    };

    /// <summary>Runs the batches in parallel until one returns false.</summary>
    private void InBatches<TWorker>(Func<TWorker> newWorker, Func<TWorker, ulong, Range, bool> runBatch)
    {
        var batches = (Settings.Permutations + BatchSize - 1) / BatchSize;
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = Settings.Threads ?? Environment.ProcessorCount,
            CancellationToken = Supervision.Cancellation,
        };
        var finished = 0;

        // The loop starts a fresh task several times a second, and a worker's arrays may be as long as the series.
        var idle = new ConcurrentStack<TWorker>();
        Parallel.For(
            0,
            batches,
            options,
            () => idle.TryPop(out var worker) ? worker : newWorker(),
            (batch, loop, worker) =>
            {
                var first = batch * BatchSize;
                if (!runBatch(worker, SplitMix.Derive(Seed, batch), first..Math.Min(first + BatchSize, Settings.Permutations)))
                {
                    loop.Stop();
                }

                Supervision.Progress?.Report((double)Interlocked.Increment(ref finished) / batches);
                return worker;
            },
            idle.Push);
    }
}
