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
}
