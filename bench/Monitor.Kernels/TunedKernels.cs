using BenchmarkDotNet.Attributes;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Kernels;

/// <summary>The time that each vector kernel takes for one value.</summary>
public class TunedKernels
{
    private const int Values = 2000;

    private readonly double[] values = new Noise().Take(Values);
    private readonly float[] floats;
    private readonly float[] sample = new float[Values];
    private readonly RankCells cells;
    private readonly RankInterval[] ranks;
    private readonly byte[] scores;
    private readonly RatioBounds bounds = RatioBounds.For(1e6);

    public TunedKernels()
    {
        floats = Array.ConvertAll(values, value => (float)value);
        cells = Cells();
        ranks = Array.ConvertAll(floats, value => cells.Interval(cells.CellOf(value)));
        scores = Array.ConvertAll(ranks, rank => NormalScore.Size(rank, 0.5f));
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public float RankCounting()
    {
        var (cells, sum) = (this.cells, 0f);
        foreach (var value in floats)
        {
            sum += cells.Add(value).Low;
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public float BankOfSums()
    {
        var detector = new ShiryaevRoberts(watchesLevel: true);
        foreach (var rank in ranks)
        {
            detector.Add(rank);
        }

        return detector.Spread;
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public int MovingRatios()
    {
        var (detector, alarms) = (new MovingRatio(), 0);
        foreach (var score in scores)
        {
            alarms += detector.Add(score * score / 4, bounds) ? 1 : 0;
        }

        return alarms;
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public int BlockSums() => BlockwiseDetector.PowerSums(scores.AsSpan(..(Values / 2))).Squares + BlockwiseDetector.PowerSums(scores.AsSpan((Values / 2)..)).Squares;

    [Benchmark(OperationsPerInvoke = Values)]
    public double DotProduct() => FixedOrderSums.Dot(values, values);

    [Benchmark(OperationsPerInvoke = Values)]
    public int OrderStatistics() => Cells().CellOf(0);

    private RankCells Cells()
    {
        floats.CopyTo(sample);
        return RankCells.Of(sample);
    }
}
