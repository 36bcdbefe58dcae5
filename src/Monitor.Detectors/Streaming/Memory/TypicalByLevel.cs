using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// The typical step at each of a few levels, which move to where the series dwells. A level far from all of them gets a place
/// by merging the two that differ least, by Ward's criterion (1963), as in the streaming histogram of Ben-Haim and Tom-Tov (2010).
/// </summary>
internal struct TypicalByLevel
{
    private const int Places = 12;

    // How many times the outermost known step is the most that a trend is trusted with.
    private const float LargestExtrapolation = 1.5f;

    private Row<float> levels;
    private Row<TypicalStep> steps;
    private int used;

    /// <summary>The lowest and the highest level at which the series has dwelt, if there is one.</summary>
    public readonly (float Lowest, float Highest)? Range => NextKnown(0, 1) is >= 0 and var lowest ? (levels[lowest], levels[NextKnown(used - 1, -1)]) : null;

    /// <summary>Interpolates between the known levels on either side. Beyond them a step that grows towards the edge goes on growing. Unknown is 0.</summary>
    public readonly float At(float level)
    {
        var place = PlaceOf(level);
        var (below, above) = (NextKnown(place - 1, -1), NextKnown(place, 1));
        if (below >= 0 && above >= 0)
        {
            return Between(below, above, level);
        }

        var (edge, other) = below >= 0 ? (below, NextKnown(below / 2, 1)) : (above, above < 0 ? -1 : NextKnown((above + used) / 2, -1));
        if (edge < 0 || Math.Abs(level - levels[edge]) >= Math.Abs(levels[edge] - levels[other]))
        {
            return 0;
        }

        return Math.Clamp(Between(other, edge, level), steps[edge].Mean, LargestExtrapolation * steps[edge].Mean);
    }

    public void Learn(float level, float step)
    {
        var place = PlaceOf(level);
        var nearest = place == used || (place > 0 && level - levels[place - 1] < levels[place] - level) ? place - 1 : place;
        var distance = used > 0 ? level - levels[nearest] : 1;
        if (distance != 0 && (used < Places || MergesCheaperThan(distance * distance)))
        {
            Insert(level, step);
            return;
        }

        steps[nearest].Learn(step);
        levels[nearest] += distance / steps[nearest].Count;
    }

    public void Transfer(StateCodec codec)
    {
        used = codec.Length(used, Places);
        codec.Items<float>(levels);
        codec.Items<TypicalStep>(steps);
    }

    private readonly float Between(int a, int b, float level) => steps[a].Mean + ((steps[b].Mean - steps[a].Mean) * (level - levels[a]) / (levels[b] - levels[a]));

    /// <summary>The number of places at or below the level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int PlaceOf(float level)
    {
        var (eight, four) = (Vector256.Create<float>(levels), Vector128.Create(levels[8..]));
        var reached = Vector256.LessThanOrEqual(eight, Vector256.Create(level)).ExtractMostSignificantBits()
            | (Vector128.LessThanOrEqual(four, Vector128.Create(level)).ExtractMostSignificantBits() << 8);
        return BitOperations.PopCount(reached & ((1u << used) - 1));
    }

    private readonly int NextKnown(int from, int way)
    {
        while (from >= 0 && from < used && !steps[from].IsKnown)
        {
            from += way;
        }

        return from < used ? from : -1;
    }

    /// <summary>Frees a place if two neighbours can be merged for less than the cost.</summary>
    private bool MergesCheaperThan(float cost)
    {
        var pair = -1;
        for (var i = 0; i + 1 < Places; i++)
        {
            var (gap, a, b) = (levels[i + 1] - levels[i], steps[i].Count, steps[i + 1].Count);
            if (gap * gap * (a * b) < cost * (a + b))
            {
                (pair, cost) = (i, gap * gap * (a * b) / (a + b));
            }
        }

        if (pair < 0)
        {
            return false;
        }

        levels[pair] += (levels[pair + 1] - levels[pair]) * steps[pair + 1].Count / (steps[pair].Count + steps[pair + 1].Count);
        steps[pair].Merge(steps[pair + 1]);
        for (var i = pair + 1; i + 1 < Places; i++)
        {
            (levels[i], steps[i]) = (levels[i + 1], steps[i + 1]);
        }

        used--;
        return true;
    }

    private void Insert(float level, float step)
    {
        var at = used++;
        for (; at > 0 && levels[at - 1] > level; at--)
        {
            (levels[at], steps[at]) = (levels[at - 1], steps[at - 1]);
        }

        (levels[at], steps[at]) = (level, default);
        steps[at].Learn(step);
    }

    [InlineArray(Places)]
    private struct Row<T>
    {
        private T first;
    }
}
