using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// Finds the onset of rare spikes. Beyond an onset, the log of a block's largest spike has an exponential tail, as in peaks-over-threshold
/// methods (Siffer and others, 2017). In a CUSUM, each spike adds how surprising it is, so soon after the last, under the tail of the series' earlier life.
/// </summary>
internal struct SpikeOnset
{
    private const int FewestBlocks = 180;

    // The tail begins at this many typical spikes of a block.
    private const float TailOnset = 2;

    // A tail that has hardly been seen is taken for a heavy one, with the weight of two spikes.
    private const double PriorScale = 0.4;

    // The scale of a normal tail. One that is heavier grows heavier still further out, so its excess counts three times.
    private const double NormalScale = 0.18;

    // In nepers of rarity: a spike counts once it is this near to a record, or this rare at any age.
    private const double BelowRecord = 1.6;
    private const double RareAtAnyAge = 7.5;

    // The CUSUM starts at InitialScore, loses Drift with each spike, and alarms at Threshold.
    // An older series has had more chances, so the threshold grows with the log of its age.
    private const float InitialScore = 2;
    private const double Drift = 2.2;
    private const double Threshold = 6.5;
    private const double ThresholdPerNeper = 1.2;

    // No spike adds more than this share of the threshold, so it takes three.
    private const double LargestShare = 0.45;

    private Tail latest;
    private Tail next;
    private Tail inForce;
    private float typical;
    private float score;
    private float latestSize;
    private long firstAt;
    private long latestAt;

    /// <summary>The index of the block that holds the first spike of the present score.</summary>
    public readonly long FirstAt => firstAt;

    public readonly long LatestAt => latestAt;

    /// <summary>The latest spike over a typical one.</summary>
    public readonly double LatestSize => latestSize / typical;

    /// <summary>Takes the largest spike of a block, and says whether the spikes are new.</summary>
    public bool Add(float spike, long index, bool learns, double caution)
    {
        var excess = spike > TailOnset * typical && typical > 0 ? LogScale.Nepers(spike / (TailOnset * typical)) : 0;

        // A block without a turn is at rest or filled in, and says nothing about spikes.
        if (learns && spike > 0)
        {
            latest = new Tail(latest.Blocks + 1, latest.Spikes + (excess > 0 ? 1 : 0), latest.Excess + (float)excess);
            typical += ((latest.Blocks > 8 && typical > 0 ? Math.Min(spike, 2 * TailOnset * typical) : spike) - typical) / Math.Min(latest.Blocks, 1024);
        }

        if (excess == 0 || inForce.Blocks < FewestBlocks)
        {
            return false;
        }

        var seen = (inForce.Excess + (2 * PriorScale)) / (inForce.Spikes + 2);
        var scale = seen + (2 * Math.Max(0, seen - NormalScale));
        var rarity = (excess / scale) - LogScale.Nepers((inForce.Spikes + 1) / inForce.Blocks);
        if (rarity < Math.Min(RareAtAnyAge, LogScale.Nepers(inForce.Blocks) - BelowRecord))
        {
            return false;
        }

        var threshold = caution * (Threshold + (ThresholdPerNeper * LogScale.Nepers(inForce.Blocks / FewestBlocks)));
        var own = (float)Math.Min(LargestShare * threshold, rarity - Drift - LogScale.Nepers((double)(index - latestAt) / Block.Length));
        (score, firstAt) = score > 0 && score + own > InitialScore ? (score + own, firstAt) : (Math.Clamp(own, InitialScore, InitialScore + 1), index);
        (latestAt, latestSize) = (index, spike);
        return score >= threshold;
    }

    /// <summary>The series has grown a quarter older, and what it showed before that comes into force.</summary>
    public void Age() => (inForce, next) = (next, latest);

    public void Fade() => latest = new Tail(latest.Blocks / 2, latest.Spikes / 2, latest.Excess / 2);

    /// <summary>Begins anew after an incident, whose spikes are usual if it was accepted.</summary>
    public void Restart(bool isAccepted) => (score, inForce, next) = isAccepted ? (0, latest, latest) : (0, inForce, next);

    public void Transfer(StateCodec codec)
    {
        (latest, next, inForce) = (codec.Pass(latest), codec.Pass(next), codec.Pass(inForce));
        (typical, score, latestSize, firstAt, latestAt) = (codec.Pass(typical), codec.Pass(score), codec.Pass(latestSize), codec.Pass(firstAt), codec.Pass(latestAt));
    }

    /// <summary>A count of blocks, how many of them have reached the tail, and the sum of the logs by which they passed its onset.</summary>
    private readonly record struct Tail(float Blocks, float Spikes, float Excess);
}
