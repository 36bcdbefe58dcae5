namespace Monitor.Host.Kafka;

/// <summary>A topic that sigmawatch writes to.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsCompacted">It holds state.</param>
/// <param name="LostWithout">What is lost without it, as a sentence's start, if nothing else waits for it. Such a topic has one partition.</param>
/// <param name="Retention">How long it must keep its records, where the broker's default will not do.</param>
internal sealed record OwnTopic(string Name, bool IsCompacted = false, string? LostWithout = null, TimeSpan? Retention = null)
{
    public bool IsOptional => LostWithout is not null;

    public int Partitions => IsOptional ? 1 : 12;
}
