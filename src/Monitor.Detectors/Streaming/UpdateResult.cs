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

    /// <summary>Rejected: it has the time and the value of a recent reading, which a transform would turn into a false step.</summary>
    Repeated,

    /// <summary>Taken without a rate: the counter was not refreshed yet, or no time has passed. The next rate covers it.</summary>
    Deferred,

    /// <summary>Taken without a rate: the total fell, as it does at a restart or a moment's wrong reading.</summary>
    Restarted,

    /// <summary>Taken as a negative rate: the meter runs backwards.</summary>
    Backwards,

    /// <summary>Taken without a step from the reading before: its time has gone back.</summary>
    Rewound,
}
