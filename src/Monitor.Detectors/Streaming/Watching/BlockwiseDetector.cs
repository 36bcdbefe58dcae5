using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>Reruns the blockwise test of variance and of kurtosis on the latest normal scores.</summary>
internal struct BlockwiseDetector(BlockwiseSettings settings)
{
    private const int ShortestBlock = 16;

    private readonly int every = settings.Every;
    private Ring<byte> scores = new(settings.History);
    private int sinceTest;

    /// <summary>NaN until there has been a test.</summary>
    public double VariancePValue { get; private set; } = double.NaN;

    public double KurtosisPValue { get; private set; } = double.NaN;

    /// <summary>The sums of the squares and of the fourth powers, exactly.</summary>
    public static (long Squares, long Fourths) PowerSums(ReadOnlySpan<byte> block)
    {
        var (squares, fourths) = (Vector128<uint>.Zero, Vector128<ulong>.Zero);
        foreach (var sixteen in MemoryMarshal.Cast<byte, Vector128<byte>>(block))
        {
            var (lower, upper) = Vector128.Widen(sixteen);
            var ((a, b), (c, d)) = (Vector128.Widen(lower * lower), Vector128.Widen(upper * upper));
            squares += a + b + c + d;
            fourths += Squared(a) + Squared(b) + Squared(c) + Squared(d);
        }

        var sums = (Squares: (long)Vector128.Sum(squares), Fourths: (long)Vector128.Sum(fourths));
        foreach (long score in block[(block.Length & ~15)..])
        {
            sums = (sums.Squares + (score * score), sums.Fourths + (score * score * score * score));
        }

        return sums;
    }

    /// <summary>Whether a test is due.</summary>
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

        Span<byte> history = stackalloc byte[length * settings.Blocks];
        Span<double> variances = stackalloc double[settings.Blocks];
        Span<double> kurtoses = stackalloc double[settings.Blocks];
        scores.CopyLatest(history);
        var normaliser = new BlockNormaliser(length);
        for (var block = 0; block < settings.Blocks; block++)
        {
            var (squares, fourths) = PowerSums(history.Slice(block * length, length));
            variances[block] = normaliser.Variance((double)squares / length / (NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation));
            kurtoses[block] = normaliser.Kurtosis(squares > 0 ? (double)length * fourths / squares / squares : 3);
        }

        (VariancePValue, KurtosisPValue) = (calibration.PValue(variances), calibration.PValue(kurtoses));
        return Math.Min(VariancePValue, KurtosisPValue);
    }

    public void Clear()
    {
        scores.Clear();
        sinceTest = 0;
    }

    public void Transfer(StateCodec codec)
    {
        (sinceTest, VariancePValue, KurtosisPValue) = (codec.Pass(sinceTest), codec.Pass(VariancePValue), codec.Pass(KurtosisPValue));
        scores.Transfer(codec);
    }

    private static Vector128<ulong> Squared(Vector128<uint> squares)
    {
        var (lower, upper) = Vector128.Widen(squares * squares);
        return lower + upper;
    }
}
