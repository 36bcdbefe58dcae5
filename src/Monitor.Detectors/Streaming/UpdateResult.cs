namespace Monitor.Detectors.Streaming;

/// <summary>What became of a value. A rejected one changes nothing.</summary>
public enum UpdateResult
{
    /// <summary>The value was taken.</summary>
    Accepted,

    /// <summary>Rejected: it is NaN or infinite.</summary>
    NotFinite,

    /// <summary>Rejected: a log return needs a positive value.</summary>
    NotPositive,

    /// <summary>Dropped: it has the time and the value of the one before, which a transform would turn into a step of zero.</summary>
    Repeated,
}
