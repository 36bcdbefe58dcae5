using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The means of every view over the four quarters of each window, from 40 values to 2,560. Two quarters of one window make a quarter of the next.</summary>
internal struct WindowSums
{
    public const int Windows = 7;
    public const int Quarters = 4;

    private Means quarters;

    /// <summary>The blocks so far.</summary>
    public long Blocks { get; private set; }

    public static int Length(int window) => (Quarters * Block.Length) << window;

    /// <summary>Takes a block, and returns how many windows, from the shortest on, have moved by a quarter.</summary>
    public int Add(Vector256<float> means)
    {
        Blocks++;
        for (var window = 0; ; window++)
        {
            var count = Blocks >> window;
            quarters[(window * Quarters) + (int)(count & 3)] = means;
            if ((count & 1) != 0 || window == Windows - 1)
            {
                return window + 1;
            }

            means = (means + quarters[PlaceOf(window, 1)]) * 0.5f;
        }
    }

    /// <summary>A view in the quarter that lies <paramref name="age"/> quarters before the latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Quarter(View view, int window, int age) => quarters[PlaceOf(window, age)][(int)view];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Mean(View view, int window)
    {
        var (a, b, c, d) = QuartersOf(view, window);
        return (a + b + (c + d)) / Quarters;
    }

    /// <summary>A view in the window's lowest quarter. It means nothing where the mean is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Lowest(View view, int window)
    {
        var (a, b, c, d) = QuartersOf(view, window);
        return float.MinNative(float.MinNative(a, b), float.MinNative(c, d));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float Highest(View view, int window)
    {
        var (a, b, c, d) = QuartersOf(view, window);
        return float.MaxNative(float.MaxNative(a, b), float.MaxNative(c, d));
    }

    public void Transfer(StateCodec codec)
    {
        Blocks = codec.Pass(Blocks);
        codec.Items<Vector256<float>>(quarters);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int PlaceOf(int window, int age) => (window * Quarters) + (int)(((Blocks >> window) - age) & 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly (float, float, float, float) QuartersOf(View view, int window)
    {
        const int Lanes = 8;
        var from = MemoryMarshal.Cast<Vector256<float>, float>((ReadOnlySpan<Vector256<float>>)quarters).Slice((window * Quarters * Lanes) + (int)view, (3 * Lanes) + 1);
        return (from[0], from[Lanes], from[2 * Lanes], from[3 * Lanes]);
    }

    [InlineArray(Windows * Quarters)]
    private struct Means
    {
        private Vector256<float> first;
    }
}
