using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming;

/// <summary>Saves each part in a section of its name. A part whose section is absent starts from the values that are still held.</summary>
internal sealed partial class SeriesPipeline
{
    /// <summary>Moves the state, which was saved under the profile.</summary>
    public void Transfer(StateCodec codec, Profile profile) => Transfer(codec, profile, watchers, hasMemory: memory is not null);

    private static bool Section(StateCodec codec, string name, Action<StateCodec> transfer)
    {
        if (!codec.Enter(name))
        {
            return false;
        }

        transfer(codec);
        codec.Leave();
        return true;
    }

    private void Transfer(StateCodec codec, Profile profile, Watcher[] saved, bool hasMemory)
    {
        // What was learnt under another profile means nothing, but for the record and its regime.
        var isSameProfile = profile == settings.Profile;
        if (!Section(codec, "series", TransferSeries))
        {
            throw StateCodec.Damaged();
        }

        _ = season is not null && Section(codec, "season", season.Transfer);
        _ = gaps is not null && Section(codec, "gaps", gaps.Transfer);
        var isJudged = isSameProfile && (hasMemory || settings.Profile == Profile.Returns) && Section(codec, "steadiness", TransferSteadiness);
        var remembers = isSameProfile && hasMemory && Section(codec, "memory", memory!.Transfer);
        List<Watcher> fresh = [];
        foreach (var watcher in saved)
        {
            var isFreeOfProfile = watcher is not GaugeWatcher;
            if (isWarm && (isFreeOfProfile || mode.IsWatched) && !((isFreeOfProfile || isSameProfile) && Section(codec, watcher.Name, watcher.Transfer)))
            {
                fresh.Add(watcher);
            }
        }

        Section(codec, "incidents", tracker.Transfer);
        if (codec.IsReading && isWarm)
        {
            Reopen(isSameProfile, isJudged, remembers, fresh);
        }
    }

    private void TransferSeries(StateCodec codec)
    {
        record.Transfer(codec);
        regime.TransferSegmentation(codec);
        mode.Transfer(codec);
        var rules = settings.Paging.Checksum();
        (isWarm, hasNewRules) = (codec.Flag(isWarm), codec.Flag(hasNewRules) | (codec.Pass(rules) != rules));
    }

    private void TransferSteadiness(StateCodec codec) => mode.Steadiness.Transfer(codec);

    /// <summary>Makes restored state follow the settings, and starts the watchers that were not saved.</summary>
    private void Reopen(bool isSameProfile, bool isJudged, bool remembers, List<Watcher> fresh)
    {
        if (isSameProfile)
        {
            regime.Calibrate();
        }
        else
        {
            regime.Rewind();
        }

        // They learn up to a run that is under way, and up to the open incident if enough values lie before it.
        var moving = Math.Max(record.FirstIndex + 1, record.Count - record.Repeats);
        var start = mode.Trouble?.Start ?? moving;
        var end = start - record.FirstIndex >= CurrentRegime.WarmUp ? Math.Min(start, moving) : moving;
        var (trouble, isMuted) = (mode.Trouble, mode.IsMuted);
        if (mode.IsWatched && !isJudged && mode.JudgesSteadiness)
        {
            ranks.JudgeSteadiness(end - record.FirstIndex);
        }

        var isNewMemory = mode.IsWatched && memory is not null && !remembers;
        mode.Since = isNewMemory ? Math.Max(mode.Since, record.FirstIndex) : mode.Since;
        var past = new Past(Math.Min(end - 1, Math.Max(mode.Since, record.FirstIndex)), end, regime.Baseline.LocationScale.Deviation / ranks.Growth);
        (mode.Trouble, mode.IsMuted) = (null, false);
        Start(fresh, past);
        (mode.Trouble, mode.IsMuted) = (trouble, isMuted);
        if (isNewMemory)
        {
            tracker.InformMemory();
        }

        hasNewRules |= tracker.HasLostFinding;
        Schedule();
    }
}
