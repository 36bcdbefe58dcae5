using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors.Quality;
using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

/// <summary>The stages between a reading and its detector, in their order: the gate, the interval, the transform, the limits and the subgroup.</summary>
internal sealed partial class SeriesTable
{
    private RejectReason? Feed(TrackedSeries tracked, double value, DateTime? time, List<AlertEvent> events)
    {
        if (tracked.Seam is { IsOver: true })
        {
            tracked.Seam = null;
        }
        else if (tracked.Seam?.Covers(tracked, time) == true)
        {
            tally.AlreadyLearnt++;
            return null;
        }

        long previous = tracked.PreviousTime;
        if (time is { Ticks: var ticks })
        {
            tracked.Age.Note(previous, ticks);
            tally.Late += ticks < previous ? 1 : 0;
            tally.Equal += ticks == previous ? 1 : 0;
            tracked.PreviousTime = ticks;
            if (tracked.Silence is { } silence)
            {
                // A series whose own clock is behind the others' is heard when it arrives.
                silence.Hear(Math.Max(ticks, eventTime.Now), changes);
                silences.Schedule(silence);
                Report(tracked, events);
            }
        }

        return tracked.Gate is null ? Sample(tracked, value, time, events) : PassGate(tracked, value, time, previous, events);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RejectReason? Sample(TrackedSeries tracked, double value, DateTime? time, List<AlertEvent> events)
    {
        RejectReason? fault = null;
        if (tracked.Sampler is not { } sampler)
        {
            fault = Prepare(tracked, value, time, events);
        }
        else if (sampler.TryAdd(value, time.GetValueOrDefault(), eventTime.Now, out var closed))
        {
            intervals.Schedule(sampler);
            TakeInterval(tracked, closed, events);
        }
        else
        {
            fault = RejectReason.Late;
        }

        tally.Accepted += fault is null ? 1 : 0;
        return fault;
    }

    private void CloseIntervals(List<AlertEvent> events)
    {
        foreach (var sampler in intervals.TakeDue(eventTime.Now))
        {
            var tracked = Find(sampler.Name)!;
            tracked.IsSaved = false;
            TakeInterval(tracked, sampler.Close(), events);
        }
    }

    private void TakeInterval(TrackedSeries tracked, (double Value, DateTime Start)? closed, List<AlertEvent> events)
    {
        if (closed is var (value, start) && Prepare(tracked, value, start, events) is not null)
        {
            Notes.Add(ReadingNote.Unusable, tracked.Name);
        }
    }

    private RejectReason? Prepare(TrackedSeries tracked, double value, DateTime? time, List<AlertEvent> events)
    {
        if (tracked.Maintenance is { } windows && time is { } at && windows.Contains(at) != tracked.IsInMaintenance)
        {
            Flush(events);
            tracked.SetInMaintenance(!tracked.IsInMaintenance, changes);
            Report(tracked, events);
        }

        if (tracked.Transform(value, time, out double analysed) is var result and not UpdateResult.Accepted && Notes.Add(result, tracked.Name) is { } fault)
        {
            return fault;
        }

        // A difference across a stop, or across a gap after the snapshot, says nothing about the series' spread.
        bool isAfterStop = tracked.Gate?.TakeRestart((time?.Ticks ?? 0) + (tracked.Options.Interval?.Length.Ticks - 1 ?? 0)) == true;
        bool spansStop = isAfterStop && tracked.Options.Detection.Transform != Transform.None;
        if (tracked.Seam?.SpansGap(time) != true && !spansStop && !double.IsNaN(analysed))
        {
            Analyse(tracked, analysed, time, isAfterStop, events);
        }

        ValueTaken?.Invoke(tracked.Name, value, time);
        Report(tracked, events);
        return null;
    }

    private void Analyse(TrackedSeries tracked, double value, DateTime? time, bool isAfterStop, List<AlertEvent> events)
    {
        if (tracked.IsWithheld && !tracked.IsYoung)
        {
            Flush(events);
            tracked.TellWithheld(time, changes);
            Report(tracked, events);
        }

        tracked.Age.Values++;
        if (tracked.Limits?.Notices(value) == true)
        {
            Flush(events);
            tracked.Limits.Judge(value, time, changes);
            Report(tracked, events);
        }

        if (tracked.Subgroups is { } subgroups)
        {
            AnalysePart(tracked, subgroups, value, time, isAfterStop);
        }
        else if (mayWait)
        {
            queue.Add(tracked, value, time, offset);
        }
        else
        {
            tracked.Analyse(value, time, changes);
        }
    }

    // Parts are never queued, since the judgement of their means asks the detector about their spread.
    private void AnalysePart(TrackedSeries tracked, Subgroups subgroups, double value, DateTime? time, bool isAfterStop)
    {
        if (subgroups.CloseBefore(time, isAfterStop, changes))
        {
            Notes.Add(ReadingNote.Alone, tracked.Name);
        }

        if (subgroups.Add(value, time) is var contrast and not double.NaN)
        {
            tracked.Analyse(contrast, time, changes);
        }

        subgroups.JudgeIfFull(changes);
    }

    private void ReviewSilences(List<AlertEvent> events)
    {
        foreach (var silence in silences.TakeDue(eventTime.Now))
        {
            Flush(events);
            silence.Series.IsSaved = false;
            silence.Review(eventTime.Now, eventTime.Step, changes);
            silences.Schedule(silence);
            Report(silence.Series, events);
        }
    }
}
