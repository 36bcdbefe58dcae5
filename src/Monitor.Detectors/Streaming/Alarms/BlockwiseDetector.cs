using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>
/// Cuts the latest normal scores into blocks, and tests whether their variances or kurtoses disagree
/// (Wornowizki, Fried and Meintanis, 2016; docs/methods/blockwise.md).
/// </summary>
[SkipLocalsInit]
internal struct BlockwiseDetector(BlockwiseSettings settings)
{
    private const int ShortestBlock = 16;
    private const double OverlapHolds = 1e5;

    private readonly int every = settings.Every;
    private Ring<byte> scores = new(settings.History);
    private int sinceTest;
    private BlockwiseNull? nullDistribution;
    private double threshold;

    /// <summary>NaN until there has been a test.</summary>
    public double VariancePValue { get; private set; } = double.NaN;

    public double KurtosisPValue { get; private set; } = double.NaN;

    /// <summary>
    /// The values from one chance of a false alarm to the next. Tests less than half a block apart see much the same blocks and fail together,
    /// but less so the rarer the failure: far beyond the budgets that can be simulated, every test counts.
    /// </summary>
    public static double TestPeriod(BlockwiseSettings settings, double runLength) =>
        Math.Max(settings.Every, settings.History / settings.Blocks / 2.0 * Math.Sqrt(Math.Sqrt(Math.Min(1, OverlapHolds / runLength))));

    /// <summary>The sums of the scores and of their squares, exactly.</summary>
    public static (int Sizes, int Squares) PowerSums(ReadOnlySpan<byte> block)
    {
        // A lane of 16 bits takes two scores, and one of 32 bits two of their squares.
        var (sizes, squares) = (Vector128<ushort>.Zero, Vector128<uint>.Zero);
        foreach (var some in MemoryMarshal.Cast<byte, Vector128<ushort>>(block))
        {
            var (even, odd) = (some & Vector128.Create((ushort)byte.MaxValue), some >>> 8);
            sizes += even + odd;
            squares += SumsOfSquares(even) + SumsOfSquares(odd);
        }

        var sums = (Sizes: (int)Vector128.Sum(Vector128.WidenLower(sizes) + Vector128.WidenUpper(sizes)), Squares: (int)Vector128.Sum(squares));
        foreach (var score in block[^(block.Length % Vector128<byte>.Count)..])
        {
            sums = (sums.Sizes + score, sums.Squares + (score * score));
        }

        return sums;
    }

    public void Calibrate(double runLength, double share)
    {
        nullDistribution = share > 0 ? nullDistribution ?? BlockwiseNull.For(settings) : null;
        threshold = TestPeriod(settings, runLength) * share / (2 * runLength);
    }

    /// <summary>Takes the size of a normal score, and says whether a test was due and has rejected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AddAndTest(byte score) => Add(score) && nullDistribution is not null && Test(nullDistribution) < threshold;

    /// <summary>Whether a test is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(byte score)
    {
        scores.Add(score);
        sinceTest = sinceTest >= every ? 1 : sinceTest + 1;
        return sinceTest == every;
    }

    /// <summary>The smaller of the two p-values. Blocks are shorter until the history has filled.</summary>
    public double Test(BlockwiseNull calibration)
    {
        var length = scores.Count / settings.Blocks;
        if (length < ShortestBlock)
        {
            return 1;
        }

        Span<byte> room = stackalloc byte[length];
        Span<double> variances = stackalloc double[settings.Blocks];
        Span<double> kurtoses = stackalloc double[settings.Blocks];
        var normaliser = new BlockNormaliser(length);
        for (var block = 0; block < settings.Blocks; block++)
        {
            var (sizes, squares) = PowerSums(scores.View((settings.Blocks - 1 - block) * length, room));
            var meanSquare = Math.Max(1.0, squares) / length / (NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation);
            variances[block] = normaliser.Variance(meanSquare);
            kurtoses[block] = normaliser.Kurtosis((double)sizes / length / NormalScore.StepsPerDeviation, meanSquare);
        }

        (VariancePValue, KurtosisPValue) = (calibration.PValue(variances), calibration.PValue(kurtoses));
        return Math.Min(VariancePValue, KurtosisPValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch() => scores.Prefetch();

    public void Forget()
    {
        scores.Clear();
        sinceTest = 0;
    }

    public void Transfer(StateCodec codec)
    {
        (sinceTest, VariancePValue, KurtosisPValue) = (codec.Pass(sinceTest), codec.Pass(VariancePValue), codec.Pass(KurtosisPValue));
        scores.Transfer(codec);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> SumsOfSquares(Vector128<ushort> scores) => Sse2.IsSupported
        ? Sse2.MultiplyAddAdjacent(scores.AsInt16(), scores.AsInt16()).AsUInt32()
        : Vector128.WidenLower(scores * scores) + Vector128.WidenUpper(scores * scores);
}
