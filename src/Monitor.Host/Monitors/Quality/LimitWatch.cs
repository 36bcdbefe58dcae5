using System.Globalization;
using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors.Quality;

/// <summary>Pages for a value outside <c>limits</c>. Further such values belong to the same incident until the series has stayed within them for a while.</summary>
internal sealed class LimitWatch(TrackedSeries series)
{
    public const int ValuesToReturn = 25;

    // The side of the open incident, or of one that was accepted and has not returned yet.
    private ChangeDirection? side;
    private int within;
    private long values;
    private long lastOpened = -1;

    public ChangeEvent? Open { get; private set; }

    /// <summary>Counts a value, and returns whether it calls for <see cref="Judge"/>.</summary>
    public bool Notices(double value)
    {
        values++;
        if (SideOf(value) is { } outside)
        {
            within = 0;
            return outside != side && !series.IsMuted;
        }

        return side is not null && ++within >= ValuesToReturn;
    }

    /// <summary>Raises the events of a value that the detector has yet to be given. No value may be queued.</summary>
    public void Judge(double value, DateTime? time, ICollection<ChangeEvent> changes)
    {
        long index = series.Detector.Status.Count;
        var outside = SideOf(value);
        int escalation = Open is null ? 0 : Open.Escalation + 1;
        End(outside is null ? ResolveReason.Returned : ResolveReason.Superseded, index, time, changes);
        if ((side = outside) is null)
        {
            return;
        }

        // The first part of a subgroup adds no index, and two incidents must not share their id.
        index = lastOpened = Math.Max(index, lastOpened + 1);
        values = 1;
        double limit = (side == ChangeDirection.Up ? series.Options.Limits!.High : series.Options.Limits!.Low)!.Value;
        changes.Add(Open = new ChangeEvent
        {
            Status = EventStatus.Firing,
            Kind = ChangeKind.Limit,
            Direction = side,
            Detector = DetectorKinds.None,
            ChangeIndex = index,
            ChangeTime = time,
            OpenedIndex = index,
            OpenedTime = time,
            DetectedIndex = index,
            DetectedTime = time,
            Before = limit,
            After = value,
            Escalation = escalation,
            Explanation = string.Create(CultureInfo.InvariantCulture, $"{value:g9} is {(side == ChangeDirection.Up ? "above the high" : "below the low")} limit of {limit:g9}"),
        });
    }

    /// <summary>Ends the incident. After any reason but an acceptance, the next value outside pages again.</summary>
    public void End(ResolveReason reason, ICollection<ChangeEvent> changes)
    {
        if (Open is not null)
        {
            End(reason, series.Detector.Status.Count - 1, series.LatestTime, changes);
        }

        side = reason == ResolveReason.Accepted ? side : null;
    }

    /// <summary>Ends a restored incident whose value the present limits allow.</summary>
    public void ApplyRules(ICollection<ChangeEvent> changes)
    {
        if (Open is { After: { } value } && SideOf(value) != side)
        {
            End(ResolveReason.Excluded, changes);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write((sbyte?)side ?? -1);
        writer.Write(within);
        writer.Write(values);
        writer.Write(lastOpened);
        writer.WriteOptional(Open);
    }

    public void Restore(BinaryReader reader)
    {
        side = reader.ReadSByte() is >= 0 and var code ? (ChangeDirection)code : null;
        (within, values, lastOpened, Open) = (reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadOptionalChange());
    }

    private ChangeDirection? SideOf(double value) =>
        value > series.Options.Limits?.High ? ChangeDirection.Up : value < series.Options.Limits?.Low ? ChangeDirection.Down : null;

    private void End(ResolveReason reason, long index, DateTime? time, ICollection<ChangeEvent> changes)
    {
        if (Open is not null)
        {
            index = Math.Max(index, Open.OpenedIndex);
            long? length = reason == ResolveReason.Returned ? values - within : null;
            changes.Add(Open with { Status = EventStatus.Resolved, Reason = reason, DetectedIndex = index, DetectedTime = time, Length = length });
            Open = null;
        }
    }
}
