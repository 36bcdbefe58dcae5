namespace Monitor.Host.Kafka;

/// <summary>The protocol's numbers for the requests that the embedded broker can be made to refuse.</summary>
internal enum KafkaRequest
{
    Produce = 0,
    Fetch = 1,
    FindCoordinator = 10,
    JoinGroup = 11,
    Heartbeat = 12,
    InitProducerId = 22,
}
