using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Follows the level. A step gets a notice and a level of its own; slight moves that recur are drift, which the mean model must learn.</summary>
internal struct LevelKeeper
{
    // In standard deviations: a smaller move is followed without a word.
    private const double Noticeable = 0.5;

    // The values of a ramp are kept out of the baseline. A longer one is how the series behaves, and must be learnt.
    private const int LongestRamp = SeriesRecord.Capacity / 2;

    private long lastStep;
    private long lastSlightStart;

    public void Take(LevelShift shift, Alarm alarm, SeriesRecord record, Lookout lookout, ICollection<ChangeEvent> events)
    {
        var isDrift = !shift.IsSharp && (lookout.Baseline.Model.Predicts || lastSlightStart > record.FirstIndex);
        if (isDrift)
        {
            record.Timeline.Join(lastSlightStart);
            lookout.Refit();
            lookout.Dismiss(alarm);
        }
        else
        {
            Step(shift, alarm, record, lookout, events);
        }

        lastSlightStart = shift.IsSharp ? lastSlightStart : shift.Start;
    }

    public void Transfer(StateCodec codec) => (lastStep, lastSlightStart) = (codec.Pass(lastStep), codec.Pass(lastSlightStart));

    private void Step(LevelShift shift, Alarm alarm, SeriesRecord record, Lookout lookout, ICollection<ChangeEvent> events)
    {
        // A level that is still on its way is one move.
        var isOngoing = shift.Start - lastStep < Baseline.WarmUp / 2;
        if (!isOngoing && Math.Abs(shift.After - shift.Before) >= Noticeable * lookout.Baseline.Yardstick.Deviation)
        {
            var direction = shift.After > shift.Before ? ChangeDirection.Up : ChangeDirection.Down;
            var notice = Events.Notice(record, ChangeKind.Level, direction, shift.Start, alarm.Spread == DetectorKinds.None ? DetectorKinds.Sequential : alarm.Spread);
            events.Add(notice with { Before = Comparison.Figure(shift.Before), After = Comparison.Figure(shift.After) });
        }

        lastStep = record.LatestIndex;
        var isOneRamp = isOngoing && lastStep - record.Timeline.LatestMove < LongestRamp;
        var start = isOneRamp ? Math.Min(shift.Stirred, record.Timeline.LatestMove) : shift.IsSharp ? shift.Stirred : shift.Start;
        record.Timeline.Move(start, shift.IsSharp ? shift.Settled : shift.Start);
        lookout.Rewind(shift.Start);
    }
}
