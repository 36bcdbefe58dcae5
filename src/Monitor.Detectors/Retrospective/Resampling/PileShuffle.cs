using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The shuffle of Rao (1961) and Sandelius (1962): deal the items to random piles, and shuffle each pile. Every order is equally likely, as with
/// Fisher-Yates, but each pile fits the processor's cache. An instance serves one thread.
/// </summary>
internal sealed class PileShuffle
{
    /// <summary>Fewer are shuffled sooner in one piece.</summary>
    public const int FewestItems = 1 << 19;

    private const int Piles = 128;
    private const int ItemsInDraw = sizeof(ulong);

    private readonly int[] _next = new int[Piles];
    private double[] _pile = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shuffle(ReadOnlySpan<double> items, Span<double> shuffled, ref SplitMix random)
    {
        // The same draws twice: first to learn the piles' sizes, then to fill them.
        var (counting, dealing) = (random, random);
        Span<int> next = _next.AsSpan(0, Piles);
        next.Clear();
        for (var start = 0; start < items.Length; start += ItemsInDraw)
        {
            var lots = counting.Next();
            for (var left = Math.Min(ItemsInDraw, items.Length - start); left > 0; left--, lots >>= 8)
            {
                next[(int)(lots % Piles)]++;
            }
        }

        for (int pile = 0, start = 0; pile < Piles; pile++)
        {
            (next[pile], start) = (start, start + next[pile]);
        }

        for (var start = 0; start < items.Length; start += ItemsInDraw)
        {
            var lots = dealing.Next();
            foreach (var item in items.Slice(start, Math.Min(ItemsInDraw, items.Length - start)))
            {
                shuffled[next[(int)(lots % Piles)]++] = item;
                lots >>= 8;
            }
        }

        random = dealing;
        for (int pile = 0, start = 0; pile < Piles; start = next[pile++])
        {
            var own = shuffled[start..next[pile]];
            _pile = _pile.Length < own.Length ? new double[2 * own.Length] : _pile;
            random.Shuffle<double>(own, _pile);
            _pile.AsSpan(0, own.Length).CopyTo(own);
        }
    }
}
