using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The shuffle of Rao (1961) and Sandelius (1962): deal the items to random piles, and shuffle each pile. Every order is equally likely, as with
/// Fisher-Yates, but each pile fits the processor's cache. An instance serves one thread.
/// </summary>
/// <param name="items">The items.</param>
/// <param name="spareDeviations">
/// Each pile has room for this many standard deviations above its mean size, which spares a pass to count them.
/// If one overflows, all are dealt again. That favours no order, since the orders are equally likely for any sizes.
/// </param>
internal sealed class PileShuffle(double[] items, double spareDeviations = 6)
{
    /// <summary>Fewer are shuffled sooner in one piece.</summary>
    public const int FewestItems = 1 << 19;

    private const int Piles = 128;
    private const int ItemsInDraw = sizeof(ulong);
    private const int ItemsAtOnce = 4096;

    // The piles are too many for the processor to foresee their writes.
    private const int LinesAhead = 2;

    private readonly int _room = (int)Math.Ceiling(((double)items.Length / Piles) + (spareDeviations * Math.Sqrt((double)items.Length / Piles)));
    private readonly int[] _ends = new int[Piles];
    private readonly ulong[] _draws = new ulong[ItemsAtOnce / ItemsInDraw];
    private double[]? _piles;

    /// <summary>The order holds until the next call.</summary>
    public ReadOnlySpan<double> Next(ref SplitMix random)
    {
        var piles = _piles ??= new double[(Piles * _room) + ItemsAtOnce];
        for (var fits = false; !fits;)
        {
            fits = TryDeal(piles, ref random);
        }

        // Shuffling a pile also moves it up to the one before.
        for (int pile = 0, filled = 0; pile < Piles; pile++)
        {
            var own = piles.AsSpan((pile * _room).._ends[pile]);
            random.Shuffle<double>(own, piles.AsSpan(filled));
            filled += own.Length;
        }

        return piles.AsSpan(0, items.Length);
    }

    private bool TryDeal(double[] piles, ref SplitMix random)
    {
        for (var pile = 0; pile < Piles; pile++)
        {
            _ends[pile] = pile * _room;
        }

        // The array has room for what one turn can put beyond the last pile.
        var fits = true;
        for (var done = 0; done < items.Length && fits; done += ItemsAtOnce)
        {
            Deal(items.AsSpan(done, Math.Min(ItemsAtOnce, items.Length - done)), piles, ref random);
            for (var pile = 0; pile < Piles; pile++)
            {
                fits &= _ends[pile] <= (pile + 1) * _room;
            }
        }

        return fits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(ReadOnlySpan<double> some, Span<double> piles, ref SplitMix random)
    {
        var own = random;
        foreach (ref var draw in _draws.AsSpan(0, (some.Length + ItemsInDraw - 1) / ItemsInDraw))
        {
            draw = own.Next();
        }

        random = own;
        var lots = MemoryMarshal.AsBytes(_draws.AsSpan())[..some.Length];
        var ends = _ends.AsSpan(0, Piles);
        for (var i = 0; i < lots.Length; i++)
        {
            ref var place = ref piles[ends[lots[i] & (Piles - 1)]++];
            Cache.Prefetch(in place, LinesAhead);
            place = some[i];
        }
    }
}
