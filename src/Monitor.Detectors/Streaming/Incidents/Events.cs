using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Makes, dates and saves events.</summary>
internal static class Events
{
    /// <summary>An event at the record's latest value that stands alone until it is given another status.</summary>
    public static ChangeEvent Notice(SeriesRecord record, ChangeKind kind, ChangeDirection? direction, long start, DetectorKinds detector) => new ChangeEvent
    {
        Status = EventStatus.Notice,
        Kind = kind,
        Direction = direction,
        Detector = detector,
        ChangeIndex = start,
        ChangeTime = record.TimeAt(start),
        OpenedIndex = 0,
        DetectedIndex = 0,
    }.OpenedNow(record, EventStatus.Notice);

    public static ChangeEvent OpenedNow(this ChangeEvent change, SeriesRecord record, EventStatus status) =>
        change.Now(record, status) with { OpenedIndex = record.LatestIndex, OpenedTime = record.TimeAt(record.LatestIndex) };

    public static ChangeEvent Now(this ChangeEvent change, SeriesRecord record, EventStatus status) =>
        change with { Status = status, DetectedIndex = record.LatestIndex, DetectedTime = record.TimeAt(record.LatestIndex) };

    public static ChangeEvent Resolved(this ChangeEvent change, SeriesRecord record, ResolveReason reason) =>
        change.Now(record, EventStatus.Resolved) with { Reason = reason };

    /// <summary>For the events of open incidents, which have neither a reason nor a length.</summary>
    public static ChangeEvent? Transfer(StateCodec codec, ChangeEvent? change)
    {
        if (!codec.Flag(change is not null))
        {
            return null;
        }

        var moved = new ChangeEvent
        {
            Status = codec.Pass(change?.Status ?? 0),
            Kind = codec.Pass(change?.Kind ?? 0),
            Direction = codec.Optional(change?.Direction),
            Detector = codec.Pass(change?.Detector ?? 0),
            OpenedIndex = codec.Pass(change?.OpenedIndex ?? 0),
            OpenedTime = codec.Time(change?.OpenedTime),
            ChangeIndex = codec.Pass(change?.ChangeIndex ?? 0),
            ChangeTime = codec.Time(change?.ChangeTime),
            DetectedIndex = codec.Pass(change?.DetectedIndex ?? 0),
            DetectedTime = codec.Time(change?.DetectedTime),
            Before = codec.Optional(change?.Before),
            After = codec.Optional(change?.After),
            Ratio = codec.Optional(change?.Ratio),
            RatioLow = codec.Optional(change?.RatioLow),
            RatioHigh = codec.Optional(change?.RatioHigh),
        };
        return codec.Layout < 2 ? moved : moved with
        {
            SdBefore = codec.Optional(change?.SdBefore),
            SdAfter = codec.Optional(change?.SdAfter),
            Explanation = codec.Text(change?.Explanation),
            Escalation = codec.Pass(change?.Escalation ?? 0),
        };
    }
}
