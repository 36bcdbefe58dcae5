using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Incidents;

namespace Monitor.Detectors.Streaming;

/// <summary>The stage of the rank detectors: rank a value, classify an alarm, renew the fit.</summary>
internal sealed partial class SeriesPipeline
{
    // How far back a filled gap may have ended and still explain an alarm.
    private const int LatestFill = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rank(double seasonalScale, ICollection<ChangeEvent> events)
    {
        var isAlarmed = regime.Add(seasonalScale, out var residual);

        // A change must not be learnt as part of the cycle, unless a string of them shows that the cycle itself has changed.
        if (season is not null && !incidents.IsMuted && (incidents.Spread.Incident is null || incidents.RegimeChanges.IsRelapsing))
        {
            season.Observe(residual, isOutdated: incidents.RegimeChanges.IsRelapsing);
        }

        if (isLearningSeason && season is { IsKnown: true })
        {
            // Earlier values were scaled by a cycle that was still unknown.
            isLearningSeason = false;
            memory?.Start(record.LatestIndex, record.Count, regime.Baseline.LocationScale.Deviation);
            regime.Begin(record.LatestIndex);
        }
        else if (isAlarmed && !isLearningSeason)
        {
            Classify(regime.Alarm, events);
        }
        else if (regime.IsRefitDue)
        {
            Refit(events);
        }
    }

    private void Classify(Alarm alarm, ICollection<ChangeEvent> events)
    {
        // A run may yet turn out to be a flatline, and the memory may have just been quicker.
        if (record.Repeats > 0 || incidents.Spread.Incident is MemoryIncident || SkipsFilledGap())
        {
            return;
        }

        isEventful = true;
        var finding = classifier.Explain(alarm, record, regime);
        if (finding is SpreadChange change)
        {
            lastChangeTime = incidents.RegimeChanges.Take(change, alarm.Spread, events) ? record.TimeAt(change.Start) : lastChangeTime;
            return;
        }

        if (finding is LevelShift shift)
        {
            level.Take(shift, alarm, events);
            incidents.RegimeChanges.Review(null, events);
        }
        else if (finding is NoChange)
        {
            regime.Dismiss(alarm);
        }

        if (finding is not null && !incidents.IsMuted)
        {
            memory?.Steadiness.CountMisfit();
        }
    }

    private bool SkipsFilledGap()
    {
        var earliest = Math.Max(record.Count - LatestFill, filledUntil + 2);
        if (FillCheck.LatestLine(record, earliest, regime.Baseline.LocationScale.Deviation) is not var (start, end) || start <= regime.Since)
        {
            return false;
        }

        filledUntil = end;
        regime.Skip(start, end);
        return true;
    }

    /// <summary>The baseline stays as it is while the series is muted, and through an incident of the memory, so that neither is learnt.</summary>
    private void Refit(ICollection<ChangeEvent> events)
    {
        var (open, values) = (incidents.Spread.Incident, regime.SinceFit);
        if (open is MemoryIncident || (open is null && incidents.IsMuted && IsWatched))
        {
            return;
        }

        isEventful = true;
        regime.Refit();
        if (open is null && IsWatched && !regime.IsSuspicious)
        {
            memory?.TakeFit(regime.Clustering, values);
        }

        incidents.RegimeChanges.Review(null, events);
    }
}
