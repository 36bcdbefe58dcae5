using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>Ranks each value within its regime, shows it to the detectors, and keeps the regime's baseline up to date.</summary>
internal sealed class Lookout(DetectionSettings settings, SeriesRecord record)
{
    // A fit is renewed when the regime has grown by half or its latest level has doubled in length, within these bounds.
    private const int SoonestRefit = 8;
    private const int LatestRefit = 2 * SeriesRecord.Capacity;

    // The baseline of returns moves with the market: about four years of daily values.
    private const int LatestRefitOfReturns = 1000;

    private readonly bool isReturns = settings.Profile == Profile.Returns;
    private readonly Watch watch = new(settings);
    private Baseline baseline;
    private RankCells cells;
    private Volatility volatility;
    private RecentMoments recent;
    private long fittedAt;
    private long refitAfter;
    private double pace;

    public ref readonly Baseline Baseline => ref baseline;

    public ref readonly RecentMoments Recent => ref recent;

    public Watch Watch => watch;

    /// <summary>The number of repeats in a row that make a flatline.</summary>
    public long ImprobableRun { get; private set; }

    /// <summary>While evidence of a change is building, a fit would learn the change; it can wait as long again.</summary>
    public bool IsRefitDue => record.Count - fittedAt >= refitAfter && (!watch.IsSuspicious || record.Count - fittedAt >= 2 * refitAfter);

    /// <summary>Takes the record's latest value, and says whether it has raised an alarm.</summary>
    public bool Add(double seasonalScale, out double residual)
    {
        residual = baseline.Residual(record.Latest, record.LatestIndex);
        var measured = baseline.Yardstick.Measure(residual / seasonalScale);
        recent.Add(measured);
        return Score(record.LatestIndex, measured);
    }

    /// <summary>Fits the baseline to the regime. The detectors keep their evidence.</summary>
    public void Refit() => Fit(null);

    /// <summary>Drops the evidence behind an alarm that has been explained away. If it was for the spread, the baseline is out of date.</summary>
    public void Dismiss(Alarm alarm)
    {
        watch.ForgetLevel();
        if (alarm.Spread != DetectorKinds.None)
        {
            Rewind(record.Count);
        }
    }

    /// <summary>Fits the baseline after the timeline has changed, and gathers the evidence anew, at least from the index on.</summary>
    public void Rewind(long start) => Fit(start);

    public void Transfer(StateCodec codec)
    {
        baseline.Transfer(codec);
        cells.Transfer(codec);
        volatility.Transfer(codec);
        recent.Transfer(codec);
        (fittedAt, refitAfter, pace) = (codec.Pass(fittedAt), codec.Pass(refitAfter), codec.Pass(pace));
        watch.Transfer(codec);
    }

    /// <summary>Sets the thresholds, which are not saved, so that they follow the settings.</summary>
    public void Calibrate()
    {
        var runLength = Budget.RunLength(settings, pace);
        ImprobableRun = baseline.Granularity.ImprobableRun(runLength / Budget.FlatlineShare);
        watch.Calibrate(Math.Max(SettingsCheck.SmallestBudget, runLength * baseline.Granularity.ScoredShare));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool Score(long index, double measured)
    {
        var rank = cells.Add((float)(isReturns ? volatility.Standardise(measured) : measured));
        return watch.Add(index, rank.Low, rank.High, measured);
    }

    private void Fit(long? rewindTo)
    {
        var trace = Trace.OfRegime(record);
        if (trace.Count == 0)
        {
            // A flatline has outlasted the history. Its end brings the next fit.
            Calibrate();
            return;
        }

        var sorted = baseline.Fit(trace);
        if (isReturns)
        {
            watch.LearnReturns(trace.Residuals, record.Count - fittedAt);
        }

        var latest = isReturns ? LatestRefitOfReturns : LatestRefit;
        var growth = Math.Min(record.Count - record.Timeline.LatestStart, (record.Count - record.Timeline.Since) / 2);
        (fittedAt, refitAfter, pace) = (record.Count, Math.Clamp(growth, SoonestRefit, latest), record.Clock.Pace);
        Calibrate();
        if (rewindTo is { } start)
        {
            Rescore(trace, Math.Max(1, Math.Min(trace.Count / 2, trace.PositionOf(start))));
        }

        cells = isReturns ? CellsOf(trace.Residuals) : new RankCells(sorted);
    }

    private void Rescore(Trace trace, int from)
    {
        watch.Forget();
        recent.Restart(trace.Residuals);
        cells = CellsOf(trace.Residuals[..from]);
        for (var i = from; i < trace.Count; i++)
        {
            Score(trace.IndexAt(i), trace.Residuals[i]);
        }
    }

    /// <summary>Leaves the volatility forecast as it stands after the last of them.</summary>
    private RankCells CellsOf(ReadOnlySpan<double> measured)
    {
        Span<float> sorted = stackalloc float[measured.Length];
        volatility = new Volatility(watch.Clustering.Relative);
        for (var i = 0; i < sorted.Length; i++)
        {
            sorted[i] = (float)(isReturns ? volatility.Standardise(measured[i]) : measured[i]);
        }

        FloatSort.Sort(sorted);
        return new RankCells(sorted);
    }
}
