using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>What the step typically is at a level, at a time of the day, and just before now. These find trouble in a quiet mode or at night.</summary>
internal struct Contexts
{
    /// <summary>The window whose third latest quarter begins the recent past: about 160 values ago.</summary>
    public const int RecentWindow = 3;

    // A burst counts for no more than a modest change. A context that explains little reads this high as a habit, so it can never page.
    private const float Cap = 1.6f;

    private const float RecentGain = 0.25f;
    private const int SlotsOfDay = 48;

    // The calendar begins on a Monday.
    private const int Saturday = 5;

    private TypicalByLevel byLevel;
    private Slots byTime;
    private float recent;

    public readonly (float Lowest, float Highest)? KnownLevels => byLevel.Range;

    /// <summary>Every view of a block. A time or a past that is not known yet reads NaN, and an unknown level as typical.</summary>
    public Vector256<float> Compare(in Block block, float level, long? localTicks, bool learns)
    {
        var ofTime = float.NaN;
        if (localTicks is { } ticks)
        {
            var (day, rest) = Math.DivRem(ticks, TimeSpan.TicksPerDay);
            ref var slot = ref byTime[(int)(rest / (TimeSpan.TicksPerDay / SlotsOfDay)) + (day % 7 >= Saturday ? SlotsOfDay : 0)];
            ofTime = slot.IsKnown ? Capped(block.Step / slot.Mean) : ofTime;
            if (learns)
            {
                slot.Learn(block.Step);
            }
        }

        var ofLevel = byLevel.At(level) is > 0 and var typical ? Capped(block.Step / typical) : 1;
        if (learns)
        {
            byLevel.Learn(level, block.Step);
        }

        return Vector256.Create(block.Step, block.Roughness, block.Swing, block.SlowSwing, ofLevel, ofTime, recent > 0 ? Capped(block.Step / recent) : float.NaN, 0);
    }

    /// <summary>Follows the step from a distance, once <see cref="RecentWindow"/> has moved.</summary>
    public void FollowRecentPast(in WindowSums sums)
    {
        var earlier = sums.Quarter(View.Step, RecentWindow, 2);
        recent += recent > 0 ? RecentGain * (earlier - recent) : earlier;
    }

    /// <summary>For a new normal, of which the recent past and the same time yesterday say nothing.</summary>
    public void ForgetThePast() => (recent, byTime) = (0, default);

    public void Transfer(StateCodec codec)
    {
        byLevel.Transfer(codec);
        codec.Items<TypicalStep>(byTime);
        codec.Value(ref recent);
    }

    private static float Capped(float ratio) => float.MinNative(Cap, ratio);

    [InlineArray(2 * SlotsOfDay)]
    private struct Slots
    {
        private TypicalStep first;
    }
}
