using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Follows the level. A step is reported and gets a level of its own; slight moves that recur are drift, which the autoregression must learn.</summary>
internal sealed class LevelTracker(SeriesRecord record, CurrentRegime regime, LevelIncident incident)
{
    // In standard deviations: a smaller move is followed without a word.
    private const double Noticeable = 0.5;

    // The values of a ramp are kept out of the baseline. A longer one is how the series behaves, and must be learnt.
    private const int LongestRamp = 1000;

    // A step that begins this soon after the last one was found is the same move.
    private const int LongestPause = 25;

    private long lastStep;
    private long lastSlightStart;

    public void Take(LevelShift shift, Alarm alarm, ICollection<ChangeEvent> events)
    {
        var isDrift = !shift.IsSharp && (regime.Baseline.Model.Predicts || lastSlightStart > record.FirstIndex);
        if (isDrift)
        {
            regime.AbsorbDrift(lastSlightStart, alarm);
        }
        else
        {
            Step(shift, alarm, events);
        }

        lastSlightStart = shift.IsSharp ? lastSlightStart : shift.Start;
    }

    public void Transfer(StateCodec codec) => (lastStep, lastSlightStart) = (codec.Pass(lastStep), codec.Pass(lastSlightStart));

    private void Step(LevelShift shift, Alarm alarm, ICollection<ChangeEvent> events)
    {
        var isOngoing = shift.Start - lastStep < LongestPause;
        if (!isOngoing && Math.Abs(shift.After - shift.Before) >= Noticeable * regime.Baseline.LocationScale.Deviation)
        {
            incident.Take(shift.Start, shift.Before, shift.After, alarm.Spread == DetectorKinds.None ? DetectorKinds.Sequential : alarm.Spread, events);
        }

        lastStep = record.LatestIndex;
        var isOneRamp = isOngoing && lastStep - regime.LatestMove < LongestRamp;
        var start = isOneRamp ? Math.Min(shift.Stirred, regime.LatestMove) : shift.IsSharp ? shift.Stirred : shift.Start;
        regime.MoveLevel(start, shift.IsSharp ? shift.Settled : shift.Start, shift.Start);
    }
}
