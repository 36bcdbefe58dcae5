namespace Monitor.Host.Kafka;

/// <summary>A topic that sigmawatch writes to.</summary>
internal sealed record OwnTopic(string Name, bool IsCompacted = false);
