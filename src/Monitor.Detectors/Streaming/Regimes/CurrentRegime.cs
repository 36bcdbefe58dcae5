using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Regimes;

/// <summary>
/// The regime that new values are compared with. It alone edits the segmentation, and it fits the baseline and rewinds the detectors
/// with every edit, so that the three always agree.
/// </summary>
internal sealed class CurrentRegime
{
    /// <summary>The values that a series needs, from its first variation, before it is watched.</summary>
    public const int WarmUp = 50;

    // A fit is renewed when the regime has grown by half or its latest level has doubled in length, within these bounds.
    // The fit of a series that is not ranked may last twice as long.
    private const int ShortestRefitInterval = 8;
    private const int LongestRefitInterval = 4000;

    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly Segmentation segmentation = new();

    // A series that is not ranked has no detectors, which saves a quarter of its memory.
    private DetectorBank? detectors;
    private Baseline baseline;
    private RankCells cells;
    private RecentMoments recent;
    private long fittedAt;
    private long refitAfter;
    private double pace;

    // All the work on a value waits for its dither, so that is drawn a value ahead.
    private Dither ahead;

    public CurrentRegime(DetectionSettings settings, SeriesRecord record)
    {
        (this.settings, this.record) = (settings, record);
        detectors = new DetectorBank(settings);
    }

    /// <summary>Returns have no level to shift.</summary>
    public bool HasLevel => settings.Profile != Profile.Returns;

    public ref readonly Baseline Baseline => ref baseline;

    public ref readonly RecentMoments Recent => ref recent;

    /// <summary>The number of the regime, by which it can be resumed.</summary>
    public long Id => segmentation.Regime;

    /// <summary>The index since which the regime has held.</summary>
    public long Since => segmentation.Since;

    /// <summary>The index at which the level set out for the present one.</summary>
    public long LatestMove => segmentation.LatestMove;

    /// <inheritdoc cref="DetectorBank.Alarm"/>
    public DetectorKinds Alarm => detectors!.Alarm;

    /// <summary>Whether the detectors are gathering evidence of a change.</summary>
    public bool IsSuspicious => detectors is { IsSuspicious: true };

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength => detectors!.RunLength;

    public (double Variance, double Kurtosis)? BlockwisePValues => detectors?.BlockwisePValues;

    /// <summary>How the sizes of the residuals clustered at the latest fit, in standard errors.</summary>
    public double Clustering { get; private set; }

    /// <summary>The values since the latest fit.</summary>
    public long SinceFit => record.Count - fittedAt;

    /// <summary>Whether values are ranked and shown to the detectors. Without that the baseline is only kept up to date.</summary>
    public bool IsRanking => detectors is not null;

    /// <summary>The number of repeats in a row that make a flatline.</summary>
    public long ImprobableRun { get; private set; }

    /// <summary>While evidence of a change is building, a fit would learn the change; it can wait as long again.</summary>
    public bool IsRefitDue
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => SinceFit >= refitAfter && (!IsSuspicious || SinceFit >= 2 * refitAfter);
    }

    /// <summary>The count of values from which the next fit may be due.</summary>
    public long RefitAt => fittedAt + refitAfter;

    /// <summary>How often the regime has changed among the retained values.</summary>
    public int ChangesRetained => segmentation.ChangesSince(record.FirstIndex);

    /// <summary>The retained values of a regime.</summary>
    public RegimeWindow ValuesOf(long regime) => RegimeWindow.Of(record, segmentation.Stretches, 0, regime);

    /// <summary>The retained values of any regime from an index on.</summary>
    public RegimeWindow ValuesSince(long start) => RegimeWindow.Of(record, segmentation.Stretches, start, null);

    /// <summary>The regime's values, for a search whose cut must not push any of them out of the segmentation.</summary>
    public RegimeWindow ValuesToCut()
    {
        segmentation.MakeRoom();
        return ValuesOf(Id);
    }

    /// <summary>Takes a value of a series that is not watched yet, and says whether it is from now on.</summary>
    public bool CompletesWarmUp()
    {
        if (segmentation.IsEmpty)
        {
            if (record.Held > 1 && record.Repeats == 0)
            {
                segmentation.Restart(record.LatestIndex - 1);
            }

            return false;
        }

        if (record.Count - Since < WarmUp)
        {
            return false;
        }

        Rewind();
        return true;
    }

    /// <summary>Leaves all values so far out of the warm-up.</summary>
    public void RestartWarmUp() => segmentation.Clear();

    /// <summary>Ranking starts again from the retained values.</summary>
    public void SetRanking(bool isRanking)
    {
        detectors = isRanking ? new DetectorBank(settings) : null;
        if (isRanking)
        {
            Rewind();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch()
    {
        Cache.PrefetchAll(in cells);
        Cache.PrefetchAll(in recent);
        Cache.Prefetch(in ahead);
        baseline.Prefetch();
        detectors?.Prefetch();
    }

    /// <summary>Takes the record's latest value, and says whether it has raised an alarm.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(double scale, out double residual)
    {
        var dither = ahead.Index == record.LatestIndex ? ahead : new Dither(record.LatestIndex);
        ahead = new Dither(record.Count);
        residual = baseline.Residual(record.Latest, dither);
        var measured = baseline.LocationScale.Measure(scale == 1 ? residual : residual / scale);
        recent.Add(measured);
        return IsRanking && Score(dither.OfRank, measured);
    }

    /// <summary>Fits the baseline to the regime. The detectors keep their evidence.</summary>
    public void Refit() => Fit(null);

    /// <summary>How the sizes of the regime's residuals cluster now, in standard errors.</summary>
    public double MeasureClustering()
    {
        using var window = ValuesOf(Id);
        if (window.Count == 0)
        {
            return 0;
        }

        baseline.Revisit(window);
        return ClusteringTest.Of(window, window.Count);
    }

    /// <summary>Fits the baseline, and gathers the evidence anew.</summary>
    public void Rewind() => Fit(record.Count);

    /// <summary>Ends the regime, and begins a new one at the index.</summary>
    public void Begin(long start)
    {
        segmentation.BeginRegime(start);
        Rewind();
    }

    /// <summary>Gives the values from the index on to an earlier regime.</summary>
    public void Resume(long start, long regime)
    {
        segmentation.Resume(start, regime);
        Fit(start);
    }

    /// <summary>Leaves the values from the index on out of every regime, until <see cref="Continue"/>.</summary>
    public void Suspend(long start) => segmentation.Ignore(start);

    /// <summary>Goes on with the latest value. The first return after a halt catches up with all of it, and is left out.</summary>
    public void Continue()
    {
        segmentation.Continue(HasLevel ? record.LatestIndex : record.Count);
        Fit(record.LatestIndex);
    }

    /// <summary>Leaves out the values from one index until the level has settled, and ranks them anew from the start of the step.</summary>
    public void MoveLevel(long from, long settled, long stepStart)
    {
        segmentation.Move(from, settled);
        Fit(stepStart);
    }

    /// <summary>Leaves the values between two indices out of the regime.</summary>
    public void Skip(long from, long to) => MoveLevel(from, to, to);

    /// <summary>Takes back the step at the index, so that the model learns it as drift.</summary>
    public void AbsorbDrift(long stepStart, DetectorKinds alarm)
    {
        segmentation.Join(stepStart);
        Refit();
        Dismiss(alarm);
    }

    /// <summary>Drops the evidence behind an alarm that has been explained away. If it was for the spread, the baseline is out of date.</summary>
    public void Dismiss(DetectorKinds alarm)
    {
        detectors!.ForgetLevel();
        if (alarm != DetectorKinds.None)
        {
            Rewind();
        }
    }

    /// <summary>Sets the thresholds, which are not saved, so that they follow the settings.</summary>
    public void Calibrate()
    {
        var runLength = Budget.RunLength(settings, pace);
        ImprobableRun = baseline.Ties.ImprobableRun(runLength / Budget.FlatlineShare);
        detectors?.Calibrate(Math.Max(SettingsCheck.SmallestBudget, runLength * baseline.Ties.ScoredShare));
    }

    public void TransferSegmentation(StateCodec codec) => segmentation.Transfer(codec);

    public void Transfer(StateCodec codec)
    {
        baseline.Transfer(codec);
        cells.Transfer(codec);
        codec.SkipRetired(EarlierLayouts.ForecastBytes);
        recent.Transfer(codec);
        (fittedAt, refitAfter, pace) = (codec.Pass(fittedAt), codec.Pass(refitAfter), codec.Pass(pace));
        detectors = codec.Layout < 4 || codec.Flag(IsRanking) ? detectors : null;
        detectors?.Transfer(codec);
        if (codec.Layout >= 2)
        {
            detectors = codec.Layout >= 4 || codec.Flag(IsRanking) ? detectors : null;
            Clustering = codec.Pass(Clustering);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Score(float dither, double measured)
    {
        var rank = cells.Add((float)measured);
        return detectors!.Add(dither, rank.Low, rank.High);
    }

    /// <summary>With an index, the evidence is gathered anew, at least from there on.</summary>
    private void Fit(long? rewindTo)
    {
        using var window = ValuesOf(Id);
        if (window.Count == 0)
        {
            // A flatline has outlasted the history. Its end brings the next fit.
            Calibrate();
            return;
        }

        var fitted = baseline.Fit(window);
        Clustering = ClusteringTest.Of(window, window.Count);
        var growth = Math.Min(record.Count - segmentation.LatestStart, (record.Count - Since) / 2);
        var longest = IsRanking ? LongestRefitInterval : 2 * LongestRefitInterval;
        (fittedAt, refitAfter, pace) = (record.Count, Math.Clamp(growth, ShortestRefitInterval, longest), record.Clock.Pace);
        Calibrate();
        if (IsRanking && rewindTo is { } start)
        {
            Rescore(window, Math.Max(1, Math.Min(window.Count / 2, window.PositionOf(start))));
        }

        cells = fitted;
    }

    private void Rescore(RegimeWindow window, int from)
    {
        detectors!.Forget();
        recent.Restart(window.Residuals);
        cells = CellsOf(window.Residuals[..from]);
        for (var i = from; i < window.Count; i++)
        {
            Score(new Dither(window.IndexAt(i)).OfRank, window.Residuals[i]);
        }
    }

    private static RankCells CellsOf(ReadOnlySpan<double> measured)
    {
        Span<float> sample = stackalloc float[measured.Length];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = (float)measured[i];
        }

        return RankCells.Of(sample);
    }
}
