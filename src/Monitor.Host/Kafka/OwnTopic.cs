namespace Monitor.Host.Kafka;

/// <summary>A topic that sigmawatch writes to.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsCompacted">It holds state.</param>
/// <param name="IsOptional">It only carries actions to other instances: one partition is enough, and nothing else waits for it.</param>
internal sealed record OwnTopic(string Name, bool IsCompacted = false, bool IsOptional = false)
{
    public int Partitions => IsOptional ? 1 : 12;
}
