using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Keeps the regime's level up to date. A step gets a level of its own; slight moves that recur are drift, which the autoregression must learn.</summary>
internal struct LevelSteps
{
    // In standard deviations: a smaller move is followed without a word.
    private const double SmallestStep = 0.5;

    // The values of a ramp are kept out of the baseline. A longer one is how the series behaves, and must be learnt.
    private const int LongestRamp = 1000;

    // A step that begins this soon after the last one was found is the same move.
    private const int LongestPause = 25;

    private long lastStep;
    private long lastSlightStart;

    /// <summary>Moves the regime's level, and says whether the shift is a new step that is worth reporting.</summary>
    public bool Take(LevelShift shift, DetectorKinds alarm, SeriesRecord record, CurrentRegime regime)
    {
        var earlierSlightStart = lastSlightStart;
        lastSlightStart = shift.IsSharp ? lastSlightStart : shift.Start;
        if (!shift.IsSharp && (regime.Baseline.Model.Predicts || earlierSlightStart > record.FirstIndex))
        {
            regime.AbsorbDrift(earlierSlightStart, alarm);
            return false;
        }

        var isOngoing = shift.Start - lastStep < LongestPause;
        var isNews = !isOngoing && Math.Abs(shift.After - shift.Before) >= SmallestStep * regime.Baseline.LocationScale.Deviation;
        lastStep = record.LatestIndex;
        var isOneRamp = isOngoing && lastStep - regime.LatestMove < LongestRamp;
        var start = isOneRamp ? Math.Min(shift.Stirred, regime.LatestMove) : shift.IsSharp ? shift.Stirred : shift.Start;
        regime.MoveLevel(start, shift.IsSharp ? shift.Settled : shift.Start, shift.Start);
        return isNews;
    }

    public void Transfer(StateCodec codec) => (lastStep, lastSlightStart) = (codec.Pass(lastStep), codec.Pass(lastSlightStart));
}
