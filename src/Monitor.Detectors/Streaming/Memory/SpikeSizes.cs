using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// The largest spike of each of the latest blocks, over the scale of the values around it. That scale is the larger of those before and after the block,
/// so a switch of mode is no spike. Nor is a burst, which raises its own block's scale, or a flicker of a series at rest.
/// </summary>
[SkipLocalsInit]
internal struct SpikeSizes
{
    /// <summary>The blocks on each side that give the scale. A spike is known this many blocks late.</summary>
    public const int Neighbours = 8;

    private const int Kept = 128;
    private const int Waiting = (2 * Neighbours) + 1;

    // A size is kept in one byte.
    private const int TicksPerCode = 8;

    // The share of the lifelong mean step that is added to every scale.
    private const float LifelongShare = 0.25f;

    private Codes codes;
    private Recent roots;
    private Recent spikes;
    private float lifelongStep;

    public long Blocks { get; private set; }

    /// <summary>Takes a block's largest spike, the mean root of its steps, and its mean step.</summary>
    public void Add(float spike, float root, float step, bool learns)
    {
        // The two steps of a spike are no part of the scale.
        root = float.MaxNative(0, (Block.Length * root) - (2 * MathF.Sqrt(spike))) / (Block.Length - 2);
        var latest = (int)((ulong)Blocks % Waiting);
        (roots[latest], spikes[latest]) = (root, spike);
        Blocks++;
        lifelongStep += learns ? (step - lifelongStep) / Math.Min(Blocks, LongMemory.LongCalm) : 0;
        if (Blocks < Waiting)
        {
            return;
        }

        var (before, after, oldest) = (0f, 0f, Wrapped(latest + 1));
        var middle = Wrapped(oldest + Neighbours);
        for (var i = 0; i < Neighbours; i++)
        {
            (before, after) = (before + roots[Wrapped(oldest + i)], after + roots[Wrapped(middle + 1 + i)]);
        }

        var larger = float.MaxNative(float.MaxNative(before, after) / Neighbours, roots[middle]);
        var scale = (larger * larger) + (lifelongStep * LifelongShare);
        var size = scale > 0 ? LogScale.Of(spikes[middle] / scale) / TicksPerCode : 0;
        codes[(int)Blocks & (Kept - 1)] = (byte)Math.Clamp(size, 0, byte.MaxValue);
    }

    /// <summary>The size, in ticks, that has a rank from the top among the blocks of a window, whose count is a multiple of 32.</summary>
    public readonly int Largest(int rank, int blocks)
    {
        // The ring twice in a row holds every window in one piece.
        Span<byte> twice = stackalloc byte[2 * Kept];
        codes[..].CopyTo(twice);
        codes[..].CopyTo(twice[Kept..]);
        var window = MemoryMarshal.Cast<byte, Vector256<byte>>(twice.Slice((int)(Blocks + 1 - blocks) & (Kept - 1), blocks));

        // The largest code that at least `rank` blocks reach is found bit by bit.
        var code = 0;
        for (var bit = 1 << 7; bit > 0; bit >>= 1)
        {
            var (trial, reaching) = (Vector256.Create((byte)(code | bit)), 0);
            foreach (var some in window)
            {
                reaching += BitOperations.PopCount(Vector256.GreaterThanOrEqual(some, trial).ExtractMostSignificantBits());
            }

            code |= bit & ((rank - 1 - reaching) >> 31);
        }

        return code * TicksPerCode;
    }

    /// <summary>How many values ago the oldest block of a window began whose spike has at least the size.</summary>
    public readonly int AgeOfFirst(int ticks, int blocks)
    {
        var age = blocks - 1;
        while (age > 0 && CodeAt(age) * TicksPerCode < ticks)
        {
            age--;
        }

        return (age + Neighbours + 1) * Block.Length;
    }

    public void Transfer(StateCodec codec) =>
        (codes, roots, spikes, lifelongStep, Blocks) = (codec.Pass(codes), codec.Pass(roots), codec.Pass(spikes), codec.Pass(lifelongStep), codec.Pass(Blocks));

    private static int Wrapped(int place) => place - (Waiting & ((Waiting - 1 - place) >> 31));

    private readonly byte CodeAt(int age) => codes[(int)(Blocks - age) & (Kept - 1)];

    [InlineArray(Kept)]
    private struct Codes
    {
        private byte first;
    }

    [InlineArray(Waiting)]
    private struct Recent
    {
        private float first;
    }
}
