using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming;

/// <summary>Reads layouts 1 to 3, which hold every part at a fixed position.</summary>
internal sealed partial class SeriesPipeline
{
    /// <summary>Reads the state into a pipeline that has every part of its profile, and takes over the sections of those parts that it held.</summary>
    public void ReadEarlierLayout(StateCodec codec, Profile profile)
    {
        var earlier = new SeriesPipeline(settings with { Profile = profile, Detectors = new DetectionSettings().Detectors }, 0);
        var (held, hasMemory) = earlier.ReadPositions(codec);
        using var stream = new MemoryStream();
        using (var writing = new StateCodec())
        {
            earlier.Transfer(writing, profile, held, hasMemory);
            writing.WriteTo(new BinaryWriter(stream));
        }

        stream.Position = 0;
        using var reading = new StateCodec(new BinaryReader(stream));
        Transfer(reading, profile);
        if (isWarm && profile == Profile.Returns)
        {
            // Returns were ranked over a forecast of their volatility.
            regime.Rewind();
            Schedule();
        }
    }

    private (Watcher[] Held, bool HasMemory) ReadPositions(StateCodec codec)
    {
        var level = watchers.OfType<LevelWatcher>().Single();
        var ofSpread = watchers.OfType<GaugeWatcher>().First();
        var ofSpikes = watchers.OfType<RareSpikeWatcher>().SingleOrDefault();
        record.Transfer(codec);
        regime.TransferSegmentation(codec);
        season?.Transfer(codec);
        isWarm = codec.Flag(false);
        mode.Since = record.FirstIndex;
        if (isWarm)
        {
            mode.IsWatched = !codec.Flag(false);
            var lastChange = codec.Time(null);
            ranks.ReadEarlierLayout(codec);
            tracker.ReadEarlierLayout(codec, lastChange, flatline, ranks, ofSpread, ofSpikes ?? ofSpread, level);
        }

        var hasMemory = false;
        hasNewRules = true;
        if (codec.Layout >= 2)
        {
            hasNewRules = codec.Flag(false) | (codec.Pass(0u) != settings.Paging.Checksum());
            mode.IsMuted = codec.Flag(false);
            ranks.ReadEarlierFill(codec);
            hasMemory = codec.Flag(false);
        }

        if (hasMemory)
        {
            mode.Since = codec.Pass(0L);
            _ = codec.Optional<ChangeDirection>(null);
            mode.Steadiness.Transfer(codec);
            (ofSpread as SpreadWatcher)?.ReadEarlierLayout(codec, ofSpikes!);
            (ofSpread as StormWatcher)?.ReadEarlierLayout(codec);
        }

        codec.VerifyChecksum();
        return (Array.FindAll(watchers, watcher => watcher is not GaugeWatcher || (hasMemory && (watcher == ofSpread || watcher == ofSpikes))), hasMemory);
    }
}
