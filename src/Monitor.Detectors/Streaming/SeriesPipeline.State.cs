using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Saves the stages, and makes restored ones follow the settings.</summary>
internal sealed partial class SeriesPipeline
{
    /// <summary>Moves the state, which was saved under a profile. Returns whether that holds a memory that serves the settings.</summary>
    public bool Transfer(StateCodec codec, Profile profile)
    {
        record.Transfer(codec);
        regime.TransferSegmentation(codec);
        season?.Transfer(codec);
        isWarm = codec.Flag(isWarm);
        if (isWarm)
        {
            (isLearningSeason, lastChangeTime) = (codec.Flag(isLearningSeason), codec.Time(lastChangeTime));
            classifier.Transfer(codec);
            level.Transfer(codec);
            regime.Transfer(codec);
            incidents.Transfer(codec);
        }

        if (codec.Layout < 2)
        {
            hasNewRules = true;
            return false;
        }

        var rules = settings.Paging.Checksum();
        hasNewRules = codec.Flag(hasNewRules) | (codec.Pass(rules) != rules);
        incidents.SetMuted(codec.Flag(incidents.IsMuted));
        codec.Value(ref filledUntil);
        var serves = memory is not null && profile == settings.Profile;
        var isSaved = codec.Flag(memory is not null && IsWatched);
        if (isSaved)
        {
            (serves ? memory! : LongMemory.For(profile, settings, record)).Transfer(codec);
        }

        return isSaved && serves;
    }

    /// <summary>Makes restored state follow the settings. Evidence that was gathered under another profile means nothing.</summary>
    public void Reopen(bool hasSameProfile, bool hasMemory)
    {
        if (isWarm && hasSameProfile)
        {
            regime.Calibrate();
        }
        else if (isWarm)
        {
            regime.Rewind();
        }

        if (IsWatched && !hasMemory)
        {
            RebuildMemory();
        }
    }

    /// <summary>Learns the retained values, up to a run that is under way, and up to the open incident if enough lie before it.</summary>
    private void RebuildMemory()
    {
        var moving = Math.Max(record.FirstIndex + 1, record.Count - record.Repeats);
        var start = incidents.Spread.Incident?.Latest.ChangeIndex ?? moving;
        var end = start - record.FirstIndex >= CurrentRegime.WarmUp ? Math.Min(start, moving) : moving;
        var unit = regime.Baseline.LocationScale.Deviation / incidents.RegimeChanges.Growth;
        memory?.Start(record.FirstIndex, end, unit);
        memory?.TakeFit(regime.MeasureClustering(), end - record.FirstIndex);

        // A fault that has come and gone has changed the regime twice.
        for (var fault = 0; fault < (regime.ChangesRetained + 1) / 2; fault++)
        {
            memory?.Steadiness.CountChange();
        }

        hasNewRules |= incidents.AdoptMemory();
    }
}
