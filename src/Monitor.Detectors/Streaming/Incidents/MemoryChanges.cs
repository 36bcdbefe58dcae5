using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Turns what the long memory finds into incidents, and follows each by the gauge that found it.</summary>
internal sealed class MemoryChanges(SeriesRecord record, CurrentRegime regime, IncidentTracker tracker, LongMemory memory)
{
    // The standard error of the log of a variance in any view, times the root of its window.
    private const double LogErrorPerValue = 2;

    /// <summary>Opens an incident for what the memory has just found, unless the open one covers it. Returns the index at which it began.</summary>
    public long? Take(ICollection<ChangeEvent> events)
    {
        var (found, open) = (memory.Found, tracker.Incident);
        if (IsArtefact(found) || (open is not null && (open.Latest.DetectedIndex == record.LatestIndex || !PagePolicy.NoveltySupersedes(open, found, memory.IsSteady))))
        {
            return null;
        }

        var start = ChangeLocator.Locate(record, found, Math.Max(memory.Since, open?.Latest.ChangeIndex ?? 0));
        var draft = tracker.Draft(found.Kind, found.Direction, start, found.View == View.Jump ? DetectorKinds.Jump : DetectorKinds.Memory);
        tracker.Open(new MemoryIncident(draft, IncidentAge.From(record), found), Measure(draft, found), familiar: 1, events);
        return start;
    }

    /// <summary>Takes the record's latest value, and says whether that has ended the incident.</summary>
    public bool Follow(MemoryIncident incident, bool isReviewDue, ICollection<ChangeEvent> events)
    {
        incident.LastBeyond = memory.Lasts(incident.Found) ? record.Count : incident.LastBeyond;
        if (record.Count - incident.LastBeyond >= memory.CalmAfter(incident.Found))
        {
            tracker.Resolve(ResolveReason.Returned, Measure(incident.Latest, incident.Found), events);
            regime.Skip(incident.Latest.ChangeIndex, incident.End);
            return true;
        }

        // A page that was held back, as by a mute, is not sent for trouble that is over.
        if (isReviewDue && (incident.IsPaging || !memory.HasJustEnded(incident.Found)))
        {
            var reading = memory.Read(incident.Found);
            tracker.Report(incident, Measure(incident.Latest, reading), hasJumped: false, familiar: 1, events);
            incident.Found = incident.Latest.DetectedIndex == record.LatestIndex && incident.Latest.Status == EventStatus.Updated ? reading : incident.Found;
        }

        return false;
    }

    public void Accept(MemoryIncident incident, ICollection<ChangeEvent> events)
    {
        tracker.Resolve(ResolveReason.Accepted, null, events);
        regime.Begin(Math.Max(incident.Latest.ChangeIndex, record.FirstIndex));
    }

    /// <summary>A filled gap or a limit lowers the spread, and says nothing about it.</summary>
    private bool IsArtefact(in Novelty found)
    {
        var start = Math.Max(record.FirstIndex, record.Count - found.Length);
        return found.Direction == ChangeDirection.Down
            && (FillCheck.LatestLine(record, start, regime.Baseline.LocationScale.Deviation) is not null || SaturationCheck.IsAtLimit(record, start, regime.Baseline));
    }

    private Estimate Measure(ChangeEvent change, in Novelty found)
    {
        var explanation = NoveltyText.Of(found, Math.Min(change.ChangeIndex - memory.Since, memory.Epoch), record.Clock.Pace);
        var (since, count) = (Math.Max(change.ChangeIndex, record.Count - found.Length), record.Count - change.ChangeIndex);
        if (found.Kind == ChangeKind.Kurtosis)
        {
            var (before, after) = (change.Before ?? PlainFigures.Kurtosis(record, change.ChangeIndex - SeriesRecord.Capacity, change.ChangeIndex), PlainFigures.Kurtosis(record, change.ChangeIndex, record.Count));
            var growth = Math.Max(PagePolicy.Distinct, after / before ?? 0);
            return new Estimate(change with { Before = before, After = after, Ratio = after > before ? after / before : null, Explanation = explanation }, growth, growth, since, count);
        }

        var factor = LogScale.ToNumber(2 * found.Excess);
        var ratio = found.Direction == ChangeDirection.Up ? factor : 1 / factor;
        var (variance, error) = (found.Deviation * found.Deviation, Math.Exp(1.96 * LogErrorPerValue / Math.Sqrt(found.Length)));
        var described = change with
        {
            Before = Comparison.Figure(variance / ratio),
            After = Comparison.Figure(variance),
            Ratio = ratio,
            RatioLow = Rounding.ToSixDigits(ratio / error),
            RatioHigh = Rounding.ToSixDigits(ratio * error),
            Explanation = explanation,
        };
        return new Estimate(described, factor, Math.Min(factor, Math.Max(factor / error, Math.Sqrt(factor))), since, count);
    }
}
