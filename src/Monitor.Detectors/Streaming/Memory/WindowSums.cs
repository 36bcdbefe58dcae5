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

            means = (means + Quarter(window, 1)) * 0.5f;
        }
    }

    /// <summary>The quarter so many before the latest.</summary>
    public readonly Vector256<float> Quarter(int window, int age) => quarters[(window * Quarters) + (int)(((Blocks >> window) - age) & 3)];

    public readonly Vector256<float> Mean(int window) => (Quarter(window, 0) + Quarter(window, 1) + (Quarter(window, 2) + Quarter(window, 3))) * 0.25f;

    public readonly Vector256<float> Lowest(int window) =>
        Vector256.MinNative(Vector256.MinNative(Quarter(window, 0), Quarter(window, 1)), Vector256.MinNative(Quarter(window, 2), Quarter(window, 3)));

    public readonly Vector256<float> Highest(int window) =>
        Vector256.MaxNative(Vector256.MaxNative(Quarter(window, 0), Quarter(window, 1)), Vector256.MaxNative(Quarter(window, 2), Quarter(window, 3)));

    public void Transfer(StateCodec codec)
    {
        Blocks = codec.Pass(Blocks);
        codec.Items<Vector256<float>>(quarters);
    }

    [InlineArray(Windows * Quarters)]
    private struct Means
    {
        private Vector256<float> first;
    }
}
