using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The blocks' means under random reorderings of a long series, without shuffling it: a shuffle jumps about in memory, and slows down once the scores
/// outgrow the processor's cache. Each score is dealt to a random block, and then randomly chosen scores move from the blocks that got too many to those
/// that got too few. No step prefers one score to another, so every division into blocks of the right lengths is equally likely, as under a shuffle.
/// An instance serves one thread.
/// </summary>
internal sealed class RandomBlocks
{
    /// <summary>Shorter series stay in the cache.</summary>
    public const int FewestScores = 1 << 17;

    private const int ScoresInDraw = 4;
    private const int ScoresInChunk = 2048;
    private const ulong Stride = 0x9E3779B97F4A7C15;

    private readonly double[] _scores;
    private readonly int[] _lengths;

    // A block has lots in proportion to its length. Rounding only adds to the scores that move.
    private readonly ushort[] _blockOfLot;
    private readonly HashSet<int> _moved = [];

    public RandomBlocks(double[] scores, int[] edges)
    {
        (_scores, _lengths) = (scores, [.. edges.Zip(edges.Skip(1), (start, end) => end - start)]);
        _blockOfLot = new ushort[Math.Min(1 << 16, BitOperations.RoundUpToPowerOf2(512 * (uint)_lengths.Length))];
        for (int lot = 0, block = 0; lot < _blockOfLot.Length; lot++)
        {
            while ((lot + 0.5) / _blockOfLot.Length * scores.Length >= edges[block + 1])
            {
                block++;
            }

            _blockOfLot[lot] = (ushort)block;
        }
    }

    /// <summary>The means of all blocks, once for each draw. The draws go through the scores together, so that these are fetched from memory once.</summary>
    public double[][] Means(ref SplitMix random, int draws)
    {
        var deals = new (ulong Key, Vector128<double>[] Tallies)[draws];
        foreach (ref var deal in deals.AsSpan())
        {
            deal = (random.Next(), new Vector128<double>[ScoresInDraw * _lengths.Length]);
        }

        for (var start = 0; start < _scores.Length; start += ScoresInChunk)
        {
            foreach (var (key, tallies) in deals)
            {
                Deal(key, start, Math.Min(ScoresInChunk, _scores.Length - start), tallies);
            }
        }

        var means = new double[draws][];
        for (var draw = 0; draw < draws; draw++)
        {
            means[draw] = EvenOut(deals[draw].Key, deals[draw].Tallies, ref random);
        }

        return means;
    }

    // The generator can be entered at any point, so a score's block is worked out again and not stored.
    private static ulong LotsOf(ulong key, int index) => SplitMix.Finalise(key + ((ulong)(index / ScoresInDraw) * Stride));

    private int BlockOf(ulong key, int index) => _blockOfLot[(int)(LotsOf(key, index) >> (16 * (index % ScoresInDraw))) & (_blockOfLot.Length - 1)];

    // A tally is a sum and a count. Each block has one for each score of a draw, so that an addition seldom waits for the one before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(ulong key, int start, int count, Span<Vector128<double>> tallies)
    {
        ReadOnlySpan<ushort> blockOfLot = _blockOfLot;
        ReadOnlySpan<double> scores = _scores.AsSpan(start, count);
        var (mask, state) = (blockOfLot.Length - 1, key + ((ulong)(start / ScoresInDraw) * Stride));
        for (; scores.Length >= ScoresInDraw; scores = scores[ScoresInDraw..], state += Stride)
        {
            var lots = SplitMix.Finalise(state);
            tallies[ScoresInDraw * blockOfLot[(int)lots & mask]] += Vector128.Create(scores[0], 1);
            tallies[(ScoresInDraw * blockOfLot[(int)(lots >> 16) & mask]) + 1] += Vector128.Create(scores[1], 1);
            tallies[(ScoresInDraw * blockOfLot[(int)(lots >> 32) & mask]) + 2] += Vector128.Create(scores[2], 1);
            tallies[(ScoresInDraw * blockOfLot[(int)(lots >> 48) & mask]) + 3] += Vector128.Create(scores[3], 1);
        }

        for (var index = start + count - scores.Length; index < start + count; index++)
        {
            tallies[ScoresInDraw * BlockOf(key, index)] += Vector128.Create(_scores[index], 1);
        }
    }

    private double[] EvenOut(ulong key, Vector128<double>[] tallies, ref SplitMix random)
    {
        var (sums, surplus) = (new double[_lengths.Length], new int[_lengths.Length]);
        for (var block = 0; block < sums.Length; block++)
        {
            var own = tallies.AsSpan(ScoresInDraw * block, ScoresInDraw);
            var tally = own[0] + own[1] + (own[2] + own[3]);
            (sums[block], surplus[block]) = (tally[0], (int)tally[1] - _lengths[block]);
        }

        _moved.Clear();
        for (var wanting = 0; wanting < sums.Length; wanting++)
        {
            while (surplus[wanting] < 0)
            {
                var index = (int)SplitMix.Below((ulong)_scores.Length, random.Next());
                if (BlockOf(key, index) is var block && surplus[block] > 0 && _moved.Add(index))
                {
                    (sums[block], sums[wanting]) = (sums[block] - _scores[index], sums[wanting] + _scores[index]);
                    (surplus[block], surplus[wanting]) = (surplus[block] - 1, surplus[wanting] + 1);
                }
            }
        }

        return [.. sums.Zip(_lengths, (sum, length) => sum / length)];
    }
}
