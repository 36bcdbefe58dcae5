using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Scale;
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
    private const int ShortestRefitInterval = 8;
    private const int LongestRefitInterval = 4000;
    private const int LongestUnrankedInterval = 8000;

    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly Segmentation segmentation = new();
    private readonly DetectorBank detectors;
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
        Returns = new ReturnsModel(settings.Profile);
        detectors = new DetectorBank(settings, Returns);
    }

    public ReturnsModel Returns { get; }

    public ref readonly Baseline Baseline => ref baseline;

    public ref readonly RecentMoments Recent => ref recent;

    /// <summary>The number of the regime, by which it can be resumed.</summary>
    public long Id => segmentation.Regime;

    /// <summary>The index since which the regime has held.</summary>
    public long Since => segmentation.Since;

    /// <summary>The index at which the level set out for the present one.</summary>
    public long LatestMove => segmentation.LatestMove;

    /// <summary>The alarm, when <see cref="Add"/> has just raised one.</summary>
    public Alarm Alarm => detectors.Alarm;

    /// <summary>Whether the detectors are gathering evidence of a change.</summary>
    public bool IsSuspicious => detectors.IsSuspicious;

    /// <summary>The scored values that pass between false alarms.</summary>
    public double RunLength => detectors.RunLength;

    public (double Variance, double Kurtosis) PValues => IsRanking ? (detectors.Blockwise.VariancePValue, detectors.Blockwise.KurtosisPValue) : (double.NaN, double.NaN);

    /// <summary>How the sizes of the residuals clustered at the latest fit, in standard errors.</summary>
    public double Clustering { get; private set; }

    /// <summary>The values since the latest fit.</summary>
    public long SinceFit => record.Count - fittedAt;

    /// <summary>Whether values are ranked and shown to the detectors. Without that the baseline is only kept up to date.</summary>
    public bool IsRanking { get; private set; } = true;

    /// <summary>The number of repeats in a row that make a flatline.</summary>
    public long ImprobableRun { get; private set; }

    /// <summary>While evidence of a change is building, a fit would learn the change; it can wait as long again.</summary>
    public bool IsRefitDue
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => SinceFit >= refitAfter && (!detectors.IsSuspicious || SinceFit >= 2 * refitAfter);
    }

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

    /// <summary>Ranking starts again from the retained values.</summary>
    public void SetRanking(bool isRanking)
    {
        IsRanking = isRanking;
        if (isRanking)
        {
            Rewind();
        }
        else
        {
            detectors.Forget();
        }
    }

    /// <summary>Takes the record's latest value, and says whether it has raised an alarm.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Add(double seasonalScale, out double residual)
    {
        var dither = ahead.Index == record.LatestIndex ? ahead : new Dither(record.LatestIndex);
        ahead = new Dither(record.Count);
        residual = baseline.Residual(record.Latest, dither);
        var measured = baseline.LocationScale.Measure(seasonalScale == 1 ? residual : residual / seasonalScale);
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
        segmentation.Continue(Returns.HasLevel ? record.LatestIndex : record.Count);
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
    public void AbsorbDrift(long stepStart, Alarm alarm)
    {
        segmentation.Join(stepStart);
        Refit();
        Dismiss(alarm);
    }

    /// <summary>Drops the evidence behind an alarm that has been explained away. If it was for the spread, the baseline is out of date.</summary>
    public void Dismiss(Alarm alarm)
    {
        detectors.ForgetLevel();
        if (alarm.Spread != DetectorKinds.None)
        {
            Rewind();
        }
    }

    /// <summary>Sets the thresholds, which are not saved, so that they follow the settings.</summary>
    public void Calibrate()
    {
        var runLength = Budget.RunLength(settings, pace);
        ImprobableRun = baseline.Ties.ImprobableRun(runLength / Budget.FlatlineShare);
        if (IsRanking)
        {
            detectors.Calibrate(Math.Max(SettingsCheck.SmallestBudget, runLength * baseline.Ties.ScoredShare));
        }
    }

    public void TransferSegmentation(StateCodec codec) => segmentation.Transfer(codec);

    public void Transfer(StateCodec codec)
    {
        baseline.Transfer(codec);
        cells.Transfer(codec);
        Returns.TransferForecast(codec);
        recent.Transfer(codec);
        (fittedAt, refitAfter, pace) = (codec.Pass(fittedAt), codec.Pass(refitAfter), codec.Pass(pace));
        detectors.Transfer(codec);
        if (codec.Layout >= 2)
        {
            (IsRanking, Clustering) = (codec.Flag(IsRanking), codec.Pass(Clustering));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Score(float dither, double measured)
    {
        var rank = cells.Add((float)Returns.Standardise(measured));
        return detectors.Add(dither, rank.Low, rank.High, measured);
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
        Returns.Learn(window.Residuals, record.Count - fittedAt);
        var growth = Math.Min(record.Count - segmentation.LatestStart, (record.Count - Since) / 2);
        var longest = IsRanking ? Returns.LimitRefitInterval(LongestRefitInterval) : LongestUnrankedInterval;
        (fittedAt, refitAfter, pace) = (record.Count, Math.Clamp(growth, ShortestRefitInterval, longest), record.Clock.Pace);
        Calibrate();
        if (IsRanking && rewindTo is { } start)
        {
            Rescore(window, Math.Max(1, Math.Min(window.Count / 2, window.PositionOf(start))));
        }

        cells = Returns.MixesScales ? CellsOf(window.Residuals) : fitted;
    }

    private void Rescore(RegimeWindow window, int from)
    {
        detectors.Forget();
        recent.Restart(window.Residuals);
        cells = CellsOf(window.Residuals[..from]);
        for (var i = from; i < window.Count; i++)
        {
            Score(new Dither(window.IndexAt(i)).OfRank, window.Residuals[i]);
        }
    }

    /// <summary>Leaves the volatility forecast as it stands after the last of them.</summary>
    private RankCells CellsOf(ReadOnlySpan<double> measured)
    {
        Span<float> sample = stackalloc float[measured.Length];
        Returns.RestartForecast();
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = (float)Returns.Standardise(measured[i]);
        }

        return RankCells.Of(sample);
    }
}
