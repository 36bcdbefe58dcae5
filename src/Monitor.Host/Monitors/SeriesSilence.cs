using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>Follows one series from its latest reading to a silence and back. Times are in ticks of its partition's event time.</summary>
internal sealed class SeriesSilence(TrackedSeries series) : IDue
{
    private const long Never = IDue.Never;
    private const long LookAtMaintenanceEvery = TimeSpan.TicksPerMinute;

    private GapHistory gaps;
    private Phase phase;

    // A restored series that is only now given a rule may have stopped already.
    private long heardAt = series.PreviousTime;

    private enum Phase : byte
    {
        Reporting,

        /// <summary>The whole partition has paused, and the series has its time again to follow the others.</summary>
        Resuming,

        /// <summary>Overdue while it was muted.</summary>
        Excused,
        Paging,

        /// <summary>Accepted, or told as a notice. Nothing more is said before the next reading.</summary>
        Settled,

        /// <summary>No longer muted, with its time again to start up.</summary>
        Returning,
    }

    public TrackedSeries Series => series;

    public string Name => series.Name;

    /// <summary>When <see cref="Review"/> is next needed.</summary>
    public long DueAt { get; private set; } = Never;

    public long QueuedAt { get; set; } = Never;

    public ChangeEvent? Open { get; private set; }

    public bool IsOverdue => phase is not (Phase.Reporting or Phase.Resuming);

    /// <summary>The event time at which it would page for its silence. It is null while that could not happen, or has.</summary>
    public DateTime? ExpectedBy => !IsOverdue && Pages && !series.IsMuted && series.Gate?.IsStopped != true && DueAt < DateTime.MaxValue.Ticks ? TimeOf(DueAt) : null;

    private DetectionSettings Detection => series.Options.Detection;

    private bool Pages => Detection.Paging.Kinds.Contains(ChangeKind.Silent);

    private long? Limit => series.Options.Silence is { } rule && (rule.After?.Ticks ?? gaps.Limit) is { } limit
        ? Math.Max(limit, Detection.Paging.Lasting?.Duration?.Ticks ?? 0)
        : null;

    public static SeriesSilence Restore(TrackedSeries series, BinaryReader reader) => new(series)
    {
        gaps = GapHistory.Restore(reader),
        phase = (Phase)reader.ReadByte(),
        heardAt = reader.ReadInt64(),
        DueAt = reader.ReadInt64(),
        Open = reader.ReadOptionalChange(),
    };

    public void Hear(long now, ICollection<ChangeEvent> changes)
    {
        if (heardAt > 0 && phase is not (Phase.Excused or Phase.Returning) && !series.IsMuted)
        {
            gaps.Add(now - heardAt, now);
        }

        End(ResolveReason.Returned, now, changes);
        (phase, heardAt, DueAt) = (Phase.Reporting, now, (now + Limit) ?? Never);
    }

    /// <summary>The time up to the next reading is no gap of the series' own, so it must not lengthen the limit under <c>auto</c>.</summary>
    public void ForgetLastReading() => heardAt = 0;

    /// <summary>Moves <see cref="DueAt"/> past the present.</summary>
    /// <param name="now">The partition's time, which has reached <see cref="DueAt"/>.</param>
    /// <param name="step">How far it has just moved.</param>
    /// <param name="changes">Given the events.</param>
    public void Review(long now, long step, ICollection<ChangeEvent> changes)
    {
        if (!IsOverdue && series.Gate?.StoppedAt is { } stopped && stopped > heardAt && Limit is { } grace && stopped + grace > now)
        {
            // A machine that stands need not report, for as long as its gate goes on saying that it stands.
            (heardAt, DueAt) = (Math.Min(stopped, now), Math.Min(stopped, now) + grace);
        }
        else if (phase == Phase.Reporting && Limit is { } limit && step > limit / 2)
        {
            (phase, DueAt) = (Phase.Resuming, now + limit);
        }
        else if (series.MutedUntil is not null || series.Maintenance?.Contains(TimeOf(now)) == true)
        {
            Excuse(now, changes);
        }
        else if (phase == Phase.Excused)
        {
            (phase, DueAt) = (Phase.Returning, (now + Limit) ?? Never);
        }
        else if (Open is null)
        {
            Raise(now, changes);
        }
        else
        {
            Follow(now, changes);
        }
    }

    /// <summary>After the series was muted or unmuted.</summary>
    public void NoteMuting(long now, ICollection<ChangeEvent> changes)
    {
        if (phase == Phase.Excused || (phase == Phase.Paging && series.MutedUntil is not null))
        {
            Excuse(now, changes);
        }
    }

    /// <summary>Ends a silence for good.</summary>
    public void Settle(ResolveReason reason, long now, ICollection<ChangeEvent> changes)
    {
        if (IsOverdue)
        {
            End(reason, now, changes);
            (phase, DueAt) = (Phase.Settled, Never);
        }
    }

    /// <summary>Makes restored state follow the present settings. Under those that it was saved with, nothing changes.</summary>
    public void ApplyRules(long now, ICollection<ChangeEvent> changes)
    {
        long dueAt = heardAt > 0 ? (heardAt + Limit) ?? Never : Never;
        if (phase == Phase.Paging && Pages && dueAt <= Math.Max(now, Open!.OpenedTime!.Value.Ticks))
        {
            DueAt = Math.Min(DueAt, NextLook(now));
        }
        else if (phase is Phase.Paging or Phase.Reporting || dueAt > Math.Max(now, DueAt))
        {
            End(ResolveReason.Excluded, now, changes);
            (phase, DueAt) = (Phase.Reporting, dueAt);
        }
    }

    public void Save(BinaryWriter writer)
    {
        gaps.Save(writer);
        writer.Write((byte)phase);
        writer.Write(heardAt);
        writer.Write(DueAt);
        writer.WriteOptional(Open);
    }

    private static DateTime TimeOf(long ticks) => new(ticks, DateTimeKind.Utc);

    private static long NextMinute(long now) => now - (now % LookAtMaintenanceEvery) + LookAtMaintenanceEvery;

    // The event bears the time at which it fell due, so it does not depend on which series share the partition.
    private void Raise(long now, ICollection<ChangeEvent> changes)
    {
        long latest = Math.Max(0, series.Detector.Status.Count - 1);
        var change = new ChangeEvent
        {
            Status = Pages ? EventStatus.Firing : EventStatus.Notice,
            Kind = ChangeKind.Silent,
            Detector = DetectorKinds.None,
            ChangeIndex = latest,
            ChangeTime = TimeOf(heardAt),
            OpenedIndex = latest,
            OpenedTime = TimeOf(DueAt),
            DetectedIndex = latest,
            DetectedTime = TimeOf(DueAt),
        };
        changes.Add(change);
        (phase, Open, DueAt) = Pages ? (Phase.Paging, change, DueAt) : (Phase.Settled, null, Never);
        if (Pages)
        {
            Follow(now, changes);
        }
    }

    private void Follow(long now, ICollection<ChangeEvent> changes)
    {
        DueAt = NextLook(now);
        if (DueAt <= now)
        {
            Settle(ResolveReason.Accepted, DueAt, changes);
        }
    }

    // Only an accept_after that is a duration can end a silence, since no values come to be counted.
    private long NextLook(long now) => Math.Min(
        (Open!.OpenedTime!.Value.Ticks + Detection.AcceptAfter.Duration?.Ticks) ?? Never, series.Maintenance is null ? Never : NextMinute(now));

    // Due later than any silence that has paged, so one that pages again is another incident.
    private void Excuse(long now, ICollection<ChangeEvent> changes)
    {
        long after = Math.Max(now, Open?.OpenedTime?.Ticks ?? 0);
        End(ResolveReason.Excluded, now, changes);
        (phase, DueAt) = (Phase.Excused, series.MutedUntil is not null ? Never : series.Maintenance?.Contains(TimeOf(now)) == true ? NextMinute(after) : after + 1);
    }

    private void End(ResolveReason reason, long now, ICollection<ChangeEvent> changes)
    {
        if (Open is not null)
        {
            changes.Add(Open with { Status = EventStatus.Resolved, Reason = reason, DetectedTime = TimeOf(now) });
            Open = null;
        }
    }
}
