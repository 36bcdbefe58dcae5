namespace Monitor.Detectors.Streaming;

/// <summary>Something that a series has done. Indices count analysed values from 0; times are UTC.</summary>
public sealed record ChangeEvent
{
    /// <summary>The step in the incident's life.</summary>
    public required EventStatus Status { get; init; }

    /// <summary>What changed. All events of an incident have the same kind and direction.</summary>
    public required ChangeKind Kind { get; init; }

    /// <summary>Which way it changed; null for a flatline and a silence.</summary>
    public ChangeDirection? Direction { get; init; }

    /// <summary>Why the incident ended; set only when it is resolved.</summary>
    public ResolveReason? Reason { get; init; }

    /// <summary>The <see cref="DetectedIndex"/> of the event that opened the incident. A notice has its own.</summary>
    public required long OpenedIndex { get; init; }

    /// <summary>The time of the value at <see cref="OpenedIndex"/>.</summary>
    public DateTime? OpenedTime { get; init; }

    /// <summary>The estimated start of the change.</summary>
    public required long ChangeIndex { get; init; }

    /// <summary>The time of the value at <see cref="ChangeIndex"/>.</summary>
    public DateTime? ChangeTime { get; init; }

    /// <summary>The value that raised this event.</summary>
    public required long DetectedIndex { get; init; }

    /// <summary>The time of the value at <see cref="DetectedIndex"/>.</summary>
    public DateTime? DetectedTime { get; init; }

    /// <summary>The variance, kurtosis or level before the change. Finite or null, as are the other figures.</summary>
    public double? Before { get; init; }

    /// <summary>The variance, kurtosis or level after the change.</summary>
    public double? After { get; init; }

    /// <summary><see cref="After"/> over <see cref="Before"/>.</summary>
    public double? Ratio { get; init; }

    /// <summary>The lower end of a 95% interval for the ratio.</summary>
    public double? RatioLow { get; init; }

    /// <summary>The upper end of a 95% interval for the ratio.</summary>
    public double? RatioHigh { get; init; }

    /// <summary>The plain standard deviation of the 500 values before the change. A successor keeps that of the incident it replaces.</summary>
    public double? SdBefore { get; init; }

    /// <summary>The plain standard deviation of the values from <see cref="ChangeIndex"/> to this event or the episode's end, or of the latest 2,000 of them.</summary>
    public double? SdAfter { get; init; }

    /// <summary>The ratio at the latest review of an open incident, beside the figures of its event. Only <see cref="SeriesDetector.OpenIncidents"/> sets it.</summary>
    public double? RatioNow { get; init; }

    /// <summary>Likewise, <see cref="SdAfter"/> at the latest review.</summary>
    public double? SdNow { get; init; }

    /// <summary>Why it is news, in words, such as "3.1 times the roughest hour of the last 40 days". The wording may change.</summary>
    public string? Explanation { get; init; }

    /// <summary>How many incidents in a row this one has superseded.</summary>
    public int Escalation { get; init; }

    /// <summary>How many values the episode lasted; set when it has returned to the old baseline.</summary>
    public long? Length { get; init; }

    /// <summary>The one detector that raised the alarm.</summary>
    public required DetectorKinds Detector { get; init; }
}

/// <summary>The step in an incident's life.</summary>
public enum EventStatus
{
    /// <summary>Opens an incident and pages.</summary>
    Firing,

    /// <summary>The change has grown markedly.</summary>
    Updated,

    /// <summary>Closes the incident.</summary>
    Resolved,

    /// <summary>Stands alone and pages nobody.</summary>
    Notice,
}

/// <summary>What has changed.</summary>
public enum ChangeKind
{
    /// <summary>The spread.</summary>
    Variance,

    /// <summary>The weight of the tails.</summary>
    Kurtosis,

    /// <summary>The source repeats one value.</summary>
    Flatline,

    /// <summary>The mean.</summary>
    Level,

    /// <summary>A series that reported regularly has stopped. Only its consumer can tell, so no detector raises this.</summary>
    Silent,

    /// <summary>A value is outside the limits that were set for its series.</summary>
    Limit,

    /// <summary>An upset: several series of a group have paged together. No detector of one series raises this.</summary>
    Group,
}

/// <summary>Which way a quantity has changed.</summary>
public enum ChangeDirection
{
    /// <summary>It rose.</summary>
    Up,

    /// <summary>It fell.</summary>
    Down,
}

/// <summary>Why an incident ended.</summary>
public enum ResolveReason
{
    /// <summary>The series fits its old baseline again.</summary>
    Returned,

    /// <summary>The change has lasted long enough to be the new normal.</summary>
    Accepted,

    /// <summary>Worse trouble, or a corrected cause, has taken its place.</summary>
    Superseded,

    /// <summary>The series was forgotten or reset.</summary>
    Expired,

    /// <summary>It no longer fits the paging rules, or its series was muted.</summary>
    Excluded,
}
