using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

// This file holds what each watcher takes from layouts 1 to 3.

internal sealed partial class FlatlineWatcher
{
    /// <summary>Returns the run that has paged or may yet do so.</summary>
    public Finding? ReadEarlierLayout(StateCodec codec, long start, long longest, bool hasPaged)
    {
        var isWaiting = false;
        (repeats, runValue, longestUsual, longestElsewhere, isReported) = (record.Repeats, record.Latest, longest, longest, mode.IsStuck);
        if (codec.Layout >= 2)
        {
            (longestStuck, restingValue, runValue, isWaiting, isReported) = (codec.Pass(0L), codec.Pass(0.0), codec.Pass(0.0), codec.Flag(false), codec.Flag(false));
        }

        return open = hasPaged || isWaiting ? new Run(record, start) : null;
    }
}

internal sealed partial class LevelWatcher
{
    public Finding AdoptEarlier(ChangeEvent told, double smoothed, long end)
    {
        level = smoothed;
        return open = new Shift(told.ChangeIndex, told.Before.GetValueOrDefault(), told.After.GetValueOrDefault(), told.Detector, isFollowed: true) { LastAway = end };
    }
}

internal sealed partial class RankWatcher
{
    public void ReadEarlierLayout(StateCodec codec)
    {
        classifier.Transfer(codec);
        steps.Transfer(codec);
        regime.Transfer(codec);
    }

    public void ReadEarlierRelapses(StateCodec codec) => relapses.Transfer(codec);

    public void ReadEarlierFill(StateCodec codec) => codec.Value(ref filledUntil);

    public Finding AdoptEarlier(StateCodec codec, ChangeEvent told)
    {
        open = new RegimeFinding(this, told.Kind, told.Direction.GetValueOrDefault(), told.ChangeIndex, told.Detector);
        open.Frozen.Transfer(codec);
        return open;
    }
}

internal abstract partial class GaugeWatcher
{
    public virtual Finding AdoptEarlier(ChangeEvent told, Novelty found, long lastBeyond) =>
        open = new GaugeFinding(this, told.Kind, found, told.ChangeIndex, told.Detector) { LastBeyond = lastBeyond };
}

internal sealed partial class SpreadWatcher
{
    /// <summary>The CUSUM of rare spikes follows these gauges, and shared their unit and their blocks.</summary>
    public void ReadEarlierLayout(StateCodec codec, RareSpikeWatcher rareSpikes)
    {
        views.TransferUnits(codec);
        BlockEnd = Record.Count + Block.Length - codec.Pass(0);
        blocksOutside = codec.Pass(0);
        var resumedAt = codec.Pass(0L);
        var aging = new Aging(codec.Pass(0L) * Block.Length, codec.Pass(0L));
        Mode.ResumedAt = resumedAt > Mode.Since ? resumedAt : Mode.ResumedAt;
        views.TransferSums(codec);
        memory.ReadEarlierLayout(codec, aging);
        rareSpikes.ReadEarlierLayout(codec, views.Unit, BlockEnd, aging);
    }

    /// <summary>A gauge was named by its position.</summary>
    public override Finding AdoptEarlier(ChangeEvent told, Novelty found, long lastBeyond) =>
        base.AdoptEarlier(told, found with { Gauge = LongMemory.EarlierGauges.ElementAtOrDefault(found.Gauge)?.Key ?? 0 }, lastBeyond);
}

internal sealed partial class RareSpikeWatcher
{
    public void ReadEarlierLayout(StateCodec codec, double ofSpread, long blockEnd, Aging ages)
    {
        (unit, BlockEnd, aging, since) = (ofSpread, blockEnd, ages, Mode.Since);
        onset.Transfer(codec);

        // Whether the open incident was one of kurtosis, which the mode now says.
        _ = codec.Flag(false);
    }
}

internal sealed partial class StormWatcher
{
    public void ReadEarlierLayout(StateCodec codec) => TransferReadings(codec);
}
