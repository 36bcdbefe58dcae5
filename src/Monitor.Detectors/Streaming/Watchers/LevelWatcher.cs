using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Follows a shift of the level until the level is back. The ranks find the shifts of a steady series, and the gauges those of a restless one.</summary>
internal sealed partial class LevelWatcher(DetectionSettings settings, SeriesRecord record, Mode mode) : Watcher
{
    private const double SmoothingGain = 1.0 / 8;

    // The level is back once it has stayed for this many values within this share of the shift from where it was.
    // A shift whose share is the inverse of that, or as large to the other side, is new trouble.
    private const int ShortestCalm = 25;
    private const double NearShare = 1.0 / 3;

    private Shift? open;
    private double level;

    public override string Name => "level";

    public override long NextLook => Open is null ? long.MaxValue : 0;

    public override Finding? Open => open is { IsClosed: false } ? open : null;

    /// <summary>Whether the rules page for a shift in any direction.</summary>
    public bool IsWanted { get; } = settings.Paging.Kinds.Contains(ChangeKind.Level);

    public override void Start(Past past)
    {
    }

    /// <summary>Makes a finding of a shift that another watcher has seen, unless it is the way back from the open one.</summary>
    public Finding? Take(long start, double before, double after, DetectorKinds detector)
    {
        if (Open is Shift earlier && earlier.ShareOf(after) is < -1 or > 1 / NearShare)
        {
            before = earlier.Before;
        }
        else if (Open is Shift followed)
        {
            return followed.ShareOf(after) > NearShare && mode.IsSteady ? new Shift(start, before, after, detector, isFollowed: false) : null;
        }

        var isFollowed = IsWanted && settings.Paging.Directions.Contains(Shift.DirectionOf(before, after)) && double.IsFinite(after - before);
        return isFollowed || mode.IsSteady ? new Shift(start, before, after, detector, isFollowed) { LastAway = record.Count } : null;
    }

    public override Finding? Look()
    {
        level = ((1 - SmoothingGain) * level) + (SmoothingGain * record.Latest);
        open!.LastAway = open.ShareOf(level) <= NearShare ? open.LastAway : record.Count;
        open.HasEnded = record.Count - open.LastAway >= ShortestCalm;
        open.IsAway = open.LastAway == record.Count;
        return null;
    }

    public override void Opened(Finding finding)
    {
        if (finding is Shift shift)
        {
            (open, level) = (shift, shift.After);
        }
    }

    public override void Transfer(StateCodec codec)
    {
        if (codec.Optional(Open?.Start) is { } start)
        {
            var (before, after, detector) = (codec.Pass(open?.Before ?? 0), codec.Pass(open?.After ?? 0), codec.Pass(open?.Detector ?? 0));
            open ??= new Shift(start, before, after, detector, isFollowed: true);
            (open.LastAway, level) = (codec.Pass(open.LastAway), codec.Pass(level));
        }
    }

    private sealed class Shift(long start, double before, double after, DetectorKinds detector, bool isFollowed)
        : Finding(ChangeKind.Level, DirectionOf(before, after), start, detector)
    {
        public double Before => before;

        public double After => after;

        public long LastAway { get; set; }

        public bool IsAway { get; set; } = true;

        public override long End => LastAway;

        public override bool StandsAlone => !isFollowed;

        public override bool ShowsNow => IsAway;

        public override (double Before, double After)? Normals => (before, after);

        public static ChangeDirection DirectionOf(double before, double after) => after > before ? ChangeDirection.Up : ChangeDirection.Down;

        /// <summary>0 at the level that it left, and 1 at the one that it went to.</summary>
        public double ShareOf(double level) => (level - before) / (after - before);

        public override bool StaysWithin(double normal, in Estimate now) => ShareOf(normal) >= 1 - NearShare;

        public override Estimate? Measure(ChangeEvent change) =>
            Estimate.WithoutSize(change with { Before = Comparison.Figure(before), After = Comparison.Figure(after) }, LastAway);
    }
}
