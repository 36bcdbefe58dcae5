using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The history of the blockwise rerun. Each block is a few parts, which are summed once however often the test is rerun.</summary>
/// <param name="length">The values in a part.</param>
/// <param name="capacity">The parts in the history.</param>
[SkipLocalsInit]
internal struct BlockParts(int length, int capacity)
{
    // Keeps the sums within a float.
    private const double LargestSize = 1e15;

    private Ring<Part> parts = new(capacity);

    public readonly int Count => parts.Count;

    /// <summary>Takes the part that ends the values, at the index: their steps, or the values themselves.</summary>
    public void Add(SeriesRecord record, ReadOnlySpan<double> values, long last, double unit, bool ofSteps)
    {
        Span<double> sizes = stackalloc double[length];
        var latest = values[^(length + 1)..];
        var perUnit = Block.PerUnit(unit, 1);
        for (var i = 0; i < sizes.Length; i++)
        {
            sizes[i] = Math.Abs(latest[i + 1] - (ofSteps ? latest[i] : 0)) * perUnit;
        }

        for (var age = 0; record.HasScales && age < sizes.Length; age++)
        {
            sizes[^(age + 1)] /= record.ScaleAt(last - age);
        }

        parts.Add(Sum(sizes));
    }

    /// <summary>The variance or the kurtosis of a block of <paramref name="perBlock"/> parts. The latest block is 0.</summary>
    public readonly double EstimateOf(View view, int block, int perBlock)
    {
        var ofBlock = parts.View(block * perBlock, stackalloc Part[perBlock]);
        return view == View.BlockVariances ? VarianceOf(ofBlock) : KurtosisOf(ofBlock);
    }

    public void Transfer(StateCodec codec) => parts.Transfer(codec);

    private static Part Sum(ReadOnlySpan<double> sizes)
    {
        var (sum, squares) = (0.0, 0.0);
        for (var i = sizes.Length - 1; i >= 0; i--)
        {
            var size = double.MinNative(sizes[i], LargestSize);
            (sum, squares) = (sum + size, squares + (size * size));
        }

        return new Part((float)sum, (float)squares);
    }

    /// <summary>The square of the mean size, which a spike hardly moves.</summary>
    private readonly double VarianceOf(ReadOnlySpan<Part> block)
    {
        var (meanSize, values) = (0.0, (double)(length * block.Length));
        for (var i = block.Length - 1; i >= 0; i--)
        {
            meanSize += block[i].Sizes / values;
        }

        return meanSize * meanSize;
    }

    /// <summary>The square of Geary's ratio. It is the upper median over the parts, so neither a change of variance nor one burst raises it.</summary>
    private readonly double KurtosisOf(ReadOnlySpan<Part> block)
    {
        Span<float> ratios = stackalloc float[block.Length];
        for (var i = 0; i < ratios.Length; i++)
        {
            ratios[i] = block[i].Squares > 0 ? length * (block[i].Squares / block[i].Sizes) / block[i].Sizes : 1;
        }

        // The largest are taken out one by one, without the branches of a sort.
        var largest = 0f;
        for (var end = ratios.Length - 1; end >= ratios.Length / 2; end--)
        {
            largest = ratios[end];
            foreach (ref var ratio in ratios[..end])
            {
                (ratio, largest) = (float.MinNative(ratio, largest), float.MaxNative(ratio, largest));
            }
        }

        return largest;
    }

    private readonly record struct Part(float Sizes, float Squares);
}
