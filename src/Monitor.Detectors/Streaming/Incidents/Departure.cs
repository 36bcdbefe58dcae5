using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>The baseline that a series has left, frozen, and what later values look like against it.</summary>
internal struct Departure
{
    private Baseline baseline;
    private RankCells cells;
    private ReturnTest returnTest;
    private Moments usual;
    private double usualLevel;
    private uint alternatives;

    /// <summary>Freezes a regime that the timeline has just ended.</summary>
    public Departure(SeriesRecord record, long regime, in Baseline latest)
    {
        var trace = Trace.OfRegime(record, regime);
        (Regime, baseline) = (regime, latest);
        cells = new RankCells(baseline.Fit(trace));
        (usual, usualLevel) = (MomentsOf(trace, ..), baseline.Level);
    }

    public long Regime { get; private set; }

    public readonly long End => returnTest.End;

    public readonly double Deviation => baseline.Yardstick.Deviation;

    /// <summary>Looks for the end of a change that began at the index.</summary>
    public void Begin(SeriesRecord record, long start, long calm, ChangeKind kind, ChangeDirection direction, Profile profile)
    {
        (returnTest, alternatives) = (new ReturnTest(start, calm), 0);
        for (var i = 0; i < Alternatives.FirstLevel; i++)
        {
            // Any stretch of returns differs in shape from a long history, which mixes calm and storm.
            var holdsOpen = Alternatives.All[i].Kind == kind ? Alternatives.All[i].Direction == direction : profile == Profile.Process;
            alternatives |= holdsOpen ? 1u << i : 0;
        }

        var trace = Trace.Since(record, start);
        baseline.Follow(trace, usualLevel);
        for (var i = 0; i < trace.Count; i++)
        {
            Add(trace.IndexAt(i), trace.Residuals[i]);
        }
    }

    /// <summary>Takes the record's latest value, and says whether the series is back.</summary>
    public bool HasReturned(SeriesRecord record, double seasonalScale) =>
        !(record.Repeats > 0 && baseline.Granularity.DropsRepeats)
        && Add(record.LatestIndex, baseline.Yardstick.Measure(baseline.Residual(record.Latest, record.LatestIndex) / seasonalScale));

    /// <summary>Compares the values between two indices with the baseline, and takes over the latest level. Null if none are left.</summary>
    public Comparison? Compare(SeriesRecord record, long start, long end, double wandering)
    {
        var trace = Trace.Since(record, start);
        baseline.Follow(trace, usualLevel);
        var count = trace.PositionOf(end);
        return count > 0 ? new Comparison(usual, MomentsOf(trace, ..count), Deviation, wandering) : null;
    }

    public void Transfer(StateCodec codec)
    {
        (Regime, usualLevel, alternatives) = (codec.Pass(Regime), codec.Pass(usualLevel), codec.Pass(alternatives));
        usual = new Moments(codec.Pass(usual.Count), codec.Pass(usual.Variance), codec.Pass(usual.Kurtosis));
        baseline.Transfer(codec);
        cells.Transfer(codec);
        returnTest.Transfer(codec);
    }

    private bool Add(long index, double measured) => returnTest.Add(index, cells.Interval(cells.CellOf((float)measured)), alternatives);

    private readonly Moments MomentsOf(Trace trace, Range range) => Moments.Of(baseline.Undithered(trace)[range], baseline.Granularity.Step / Deviation);
}
