using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>
/// The latest whole numbers of a sequence, each as its steps from a common origin, in as few bits as their range needs.
/// Databases know that as frame-of-reference coding. It grows as it fills.
/// </summary>
[SkipLocalsInit]
internal struct PackedRing(int capacity)
{
    private const int WordBits = 64;

    // The frame is drawn anew after this many turns of the ring, so that an outlier does not keep it wide for good.
    private const int TurnsPerFrame = 8;

    private ulong[] words = [];
    private long origin;
    private ulong step = 1;
    private int width;
    private int next;
    private int sinceFramed;

    public int Count { get; private set; }

    private readonly ulong Mask => width == 0 ? 0 : ulong.MaxValue >> (WordBits - width);

    /// <summary>Returns false, and adds nothing, if it takes a new frame, which <see cref="Replace"/> draws.</summary>
    public bool TryAdd(ReadOnlySpan<long> items)
    {
        Span<ulong> steps = stackalloc ulong[items.Length];
        if (Count == 0 || sinceFramed >= TurnsPerFrame * capacity || !TryMeasure(items, steps))
        {
            return false;
        }

        (Count, sinceFramed) = (Math.Min(capacity, Count + items.Length), sinceFramed + items.Length);
        if (words.Length < WordsFor(Count))
        {
            Array.Resize(ref words, WordsFor(Math.Min(capacity, 2 * Count)));
        }

        var beforeEnd = Math.Min(steps.Length, capacity - next);
        Write(next, steps[..beforeEnd]);
        Write(0, steps[beforeEnd..]);
        next = (next + steps.Length) % capacity;
        return true;
    }

    /// <summary>Holds the latest of these items in place of all others.</summary>
    public void Replace(ReadOnlySpan<long> items)
    {
        items = items[Math.Max(0, items.Length - capacity)..];
        Frame(items);
        (Count, next, sinceFramed) = (items.Length, items.Length % capacity, 0);
        var wanted = WordsFor(Math.Min(capacity, 2 * Count));
        words = words.Length >= WordsFor(Count) && words.Length <= wanted + (wanted / 8) ? words : new ulong[wanted];
        Array.Clear(words);
        Span<ulong> steps = stackalloc ulong[items.Length];
        TryMeasure(items, steps);
        Write(0, steps);
    }

    /// <summary>Fills the destination, oldest first, with the items that end <paramref name="age"/> places before the latest.</summary>
    public readonly void Copy(int age, Span<long> destination)
    {
        var first = (next - age - destination.Length + capacity) % capacity;
        var beforeEnd = Math.Min(destination.Length, capacity - first);
        Read(first, destination[..beforeEnd]);
        Read(0, destination[beforeEnd..]);
    }

    public void Transfer(StateCodec codec)
    {
        (origin, step, sinceFramed) = (codec.Pass(origin), codec.Pass(step), codec.Pass(sinceFramed));
        (width, Count, next) = (codec.Length(width, WordBits), codec.Length(Count, capacity), codec.Length(next, capacity - 1));
        words = codec.IsReading ? new ulong[WordsFor(Count)] : words;
        codec.Items(words.AsSpan(0, WordsFor(Count)));
    }

    private static ulong GreatestCommonDivisor(ulong a, ulong b) => b == 0 ? a : GreatestCommonDivisor(b, a % b);

    // A spare word lets every item be taken from two.
    private readonly int WordsFor(int count) => width == 0 ? 0 : (count * width / WordBits) + 2;

    /// <summary>Leaves room of about a quarter of the range or more on each side, so that a drift seldom needs another frame.</summary>
    private void Frame(ReadOnlySpan<long> items)
    {
        var (lowest, highest) = items.IsEmpty ? (0, 0) : (items[0], items[0]);
        foreach (var item in items)
        {
            (lowest, highest) = (Math.Min(lowest, item), Math.Max(highest, item));
        }

        var range = (ulong)(highest - lowest);
        step = Math.Max(1, range);
        for (var i = 0; i < items.Length && step > 1; i++)
        {
            step = GreatestCommonDivisor((ulong)(items[i] - lowest), step);
        }

        var steps = range / step;
        width = steps > long.MaxValue ? WordBits : WordBits - BitOperations.LeadingZeroCount(steps + (steps / 2));
        origin = lowest - (long)(Math.Min(Mask - steps, (ulong.MaxValue - range) / step) / 2 * step);
    }

    private readonly bool TryMeasure(ReadOnlySpan<long> items, Span<ulong> steps)
    {
        if (width == 0)
        {
            return !items.ContainsAnyExcept(origin);
        }

        var (allSteps, allRests, zero, size) = (0UL, 0UL, origin, step);
        for (var i = 0; i < items.Length; i++)
        {
            var (whole, rest) = size == 1 ? ((ulong)(items[i] - zero), 0) : Math.DivRem((ulong)(items[i] - zero), size);
            (steps[i], allSteps, allRests) = (whole, allSteps | whole, allRests | rest);
        }

        return allSteps <= Mask && allRests == 0;
    }

    private readonly void Write(int place, ReadOnlySpan<ulong> steps)
    {
        if (width == 0 || steps.IsEmpty)
        {
            return;
        }

        var (all, bits) = (words, width);
        var (word, filled) = Math.DivRem(place * bits, WordBits);
        var gathered = all[word] & ~(ulong.MaxValue << filled);
        foreach (var item in steps)
        {
            gathered |= item << filled;
            if (filled + bits >= WordBits)
            {
                // In two shifts, since one of 64 bits would shift nothing.
                (all[word++], gathered) = (gathered, item >> 1 >> (WordBits - 1 - filled));
            }

            filled = (filled + bits) & (WordBits - 1);
        }

        all[word] = (all[word] & (ulong.MaxValue << filled)) | gathered;
    }

    private readonly void Read(int place, Span<long> items)
    {
        if (width == 0)
        {
            items.Fill(origin);
            return;
        }

        var (all, bits, mask, zero, size) = (words, width, Mask, origin, step);
        for (int i = 0, bit = place * bits; i < items.Length; i++, bit += bits)
        {
            var (word, skipped) = (bit >> 6, bit & (WordBits - 1));
            items[i] = zero + (long)((((all[word] >> skipped) | (all[word + 1] << 1 << (WordBits - 1 - skipped))) & mask) * size);
        }
    }
}
