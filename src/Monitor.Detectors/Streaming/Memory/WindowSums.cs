using System.Runtime.CompilerServices;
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
    public readonly float Mean(View view, int window) =>
        (quarters[window * Quarters] + quarters[(window * Quarters) + 1] + (quarters[(window * Quarters) + 2] + quarters[(window * Quarters) + 3]))[(int)view] / Quarters;

    /// <summary>A view in the window's lowest quarter. It means nothing where the mean is NaN.</summary>
    public readonly float Lowest(View view, int window) => Vector256.MinNative(
        Vector256.MinNative(quarters[window * Quarters], quarters[(window * Quarters) + 1]), Vector256.MinNative(quarters[(window * Quarters) + 2], quarters[(window * Quarters) + 3]))[(int)view];

    public readonly float Highest(View view, int window) => Vector256.MaxNative(
        Vector256.MaxNative(quarters[window * Quarters], quarters[(window * Quarters) + 1]), Vector256.MaxNative(quarters[(window * Quarters) + 2], quarters[(window * Quarters) + 3]))[(int)view];

    public void Transfer(StateCodec codec)
    {
        Blocks = codec.Pass(Blocks);
        codec.Items<Vector256<float>>(quarters);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int PlaceOf(int window, int age) => (window * Quarters) + (int)(((Blocks >> window) - age) & 3);

    [InlineArray(Windows * Quarters)]
    private struct Means
    {
        private Vector256<float> first;
    }
}
