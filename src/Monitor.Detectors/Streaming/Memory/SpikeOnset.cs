using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// Finds the onset of rare spikes. Beyond a threshold, the log of a block's largest spike has an exponential tail, as in peaks-over-threshold
/// methods (Siffer and others, 2017). In a CUSUM, each spike adds how surprising it is, so soon after the last, under the tail of the series' earlier life.
/// </summary>
internal struct SpikeOnset
{
    private const int FewestBlocks = 180;

    // In typical spikes of a block.
    private const float Threshold = 2;

    // A tail that has hardly been seen is taken for a heavy one, which counts as so many spikes.
    private const double PriorScale = 0.4;
    private const double PriorSpikes = 2;

    // A tail that is heavier than a normal one grows heavier still further out.
    private const double NormalScale = 0.18;
    private const double ScaleCaution = 2;

    // In nepers. A spike counts once it is nearly a record, less what chance gives; the sum starts from the least, and pages at enough.
    private const double BelowRecord = 1.6;
    private const double RareAtAnyAge = 7.5;
    private const double Chance = 2.2;
    private const float Least = 2;

    // An older series has had more chances, so enough grows with the log of its age.
    private const double EnoughAtFirst = 6.5;
    private const double EnoughPerNeper = 1.2;

    // It takes three spikes.
    private const double ShareOfOne = 0.45;

    private Tail latest;
    private Tail next;
    private Tail inForce;
    private float typical;
    private float surprise;
    private float latestSize;
    private long firstAt;
    private long latestAt;

    public readonly long LatestAt => latestAt;

    public readonly Novelty Describe(long index, double unit) =>
        new(-1, View.Spikes, ChangeDirection.Up, (int)Math.Min(1 << 20, index - firstAt + Block.Length), 0, LogScale.Of(latestSize / typical), unit);

    /// <summary>Takes the largest spike of a block, and says whether the spikes are new.</summary>
    public bool Add(float spike, long index, bool learns, double caution)
    {
        var excess = spike > Threshold * typical && typical > 0 ? LogScale.Nepers(spike / (Threshold * typical)) : 0;

        // A block without a turn is at rest or filled in, and says nothing about spikes.
        if (learns && spike > 0)
        {
            latest = new Tail(latest.Blocks + 1, latest.Spikes + (excess > 0 ? 1 : 0), latest.Excess + (float)excess);
            typical += ((latest.Blocks > 8 && typical > 0 ? Math.Min(spike, 2 * Threshold * typical) : spike) - typical) / Math.Min(latest.Blocks, 1024);
        }

        if (excess == 0 || inForce.Blocks < FewestBlocks)
        {
            return false;
        }

        var seen = (inForce.Excess + (PriorSpikes * PriorScale)) / (inForce.Spikes + PriorSpikes);
        var scale = seen + (ScaleCaution * Math.Max(0, seen - NormalScale));
        var rarity = (excess / scale) - LogScale.Nepers((inForce.Spikes + 1) / inForce.Blocks);
        var age = LogScale.Nepers(inForce.Blocks);
        if (rarity < Math.Min(RareAtAnyAge, age - BelowRecord))
        {
            return false;
        }

        var enough = caution * (EnoughAtFirst + (EnoughPerNeper * LogScale.Nepers(inForce.Blocks / FewestBlocks)));
        var own = (float)Math.Min(ShareOfOne * enough, rarity - Chance - LogScale.Nepers((double)(index - latestAt) / Block.Length));
        (surprise, firstAt) = surprise > 0 && surprise + own > Least ? (surprise + own, firstAt) : (Math.Max(Least, Math.Min(own, Least + 1)), index);
        (latestAt, latestSize) = (index, spike);
        return surprise >= enough;
    }

    /// <summary>The series has grown a quarter older, and what it showed before that comes into force.</summary>
    public void Age() => (inForce, next) = (next, latest);

    public void Fade() => latest = new Tail(latest.Blocks / 2, latest.Spikes / 2, latest.Excess / 2);

    /// <summary>Begins anew after an incident, whose spikes are usual if it was accepted.</summary>
    public void Restart(bool isAccepted) => (surprise, inForce, next) = isAccepted ? (0, latest, latest) : (0, inForce, next);

    public void Transfer(StateCodec codec)
    {
        (latest, next, inForce) = (codec.Pass(latest), codec.Pass(next), codec.Pass(inForce));
        (typical, surprise, latestSize, firstAt, latestAt) = (codec.Pass(typical), codec.Pass(surprise), codec.Pass(latestSize), codec.Pass(firstAt), codec.Pass(latestAt));
    }

    /// <summary>How many of so many blocks have passed the threshold, and the sum of the logs by which they did.</summary>
    private readonly record struct Tail(float Blocks, float Spikes, float Excess);
}
