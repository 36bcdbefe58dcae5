namespace Monitor.Host.Consuming;

/// <summary>
/// Tells a quiet partition from one that cannot be fetched, of which the client says nothing: a quiet one is asked to show its end again.
/// One that does not is stalled, whether for a dead leader, a withdrawn right or a log that runs away.
/// </summary>
internal sealed class FetchWatch(TimeProvider time)
{
    private static readonly TimeSpan AskAfter = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(7);

    private long quietSince = time.GetTimestamp();
    private long? askedAt;

    /// <summary>What the broker has said against fetching it, since anything last came.</summary>
    public string? Refusal { get; set; }

    public bool IsStalled => Refusal is not null || (askedAt is { } asked && time.GetElapsedTime(asked) >= AnswerWithin);

    public void Heard() => (quietSince, askedAt, Refusal) = (time.GetTimestamp(), null, null);

    /// <summary>True once for each silence.</summary>
    public bool ShouldAsk()
    {
        bool isTime = askedAt is null && time.GetElapsedTime(quietSince) >= AskAfter;
        askedAt = isTime ? time.GetTimestamp() : askedAt;
        return isTime;
    }
}
