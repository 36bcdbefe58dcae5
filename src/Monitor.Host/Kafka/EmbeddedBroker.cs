using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>librdkafka's mock cluster: the real protocol on loopback, with about 5 MiB of memory a partition. For trials and tests.</summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private const int ProducerType = 0;
    private const int FirstBroker = 1;

    private readonly nint client;
    private readonly nint cluster;

    public EmbeddedBroker(int brokers = 1)
    {
        Librdkafka.Load();
        Span<byte> error = stackalloc byte[Librdkafka.ErrorTextBytes];
        nint config = Librdkafka.NewConfig();
        _ = Librdkafka.Set(config, "log_level", "2", error, Librdkafka.ErrorTextBytes);
        client = Librdkafka.NewClient(ProducerType, config, error, Librdkafka.ErrorTextBytes);
        cluster = client == 0 ? 0 : Librdkafka.NewCluster(client, brokers);
        if (cluster == 0)
        {
            throw new IOException($"the embedded broker could not start. {Librdkafka.ErrorText(error)}");
        }

        // Without a controller, nobody could ask for a topic's id.
        Librdkafka.SetController(cluster, FirstBroker);

        // Nobody should wait for a trial's group to form.
        Librdkafka.SetFirstRebalanceDelay(cluster, 100);
        Librdkafka.SetHeartbeatInterval(cluster, 200);
        Librdkafka.SetSessionTimeout(cluster, 4000);
        Address = Marshal.PtrToStringUTF8(Librdkafka.Bootstraps(cluster))!;
    }

    public string Address { get; }

    public void CreateTopic(string name, int partitions) => Check(Librdkafka.CreateTopic(cluster, name, partitions, replicas: 1));

    public void DeleteTopic(string name) => Check(Librdkafka.DeleteTopic(cluster, name));

    /// <summary>Answers every question about a topic as for a user without rights on it.</summary>
    public void Forbid(string topic) => Librdkafka.SetTopicError(cluster, topic, (int)ErrorCode.TopicAuthorizationFailed);

    public void GoDown(int broker = FirstBroker) => Check(Librdkafka.SetDown(cluster, broker));

    public void ComeUp(int broker = FirstBroker) => Check(Librdkafka.SetUp(cluster, broker));

    /// <summary>The address that clients are told to use after their first question.</summary>
    public void Advertise(string host, int port) => Librdkafka.Advertise(cluster, FirstBroker, host, port);

    public void SetLeader(string topic, int partition, int broker) => Check(Librdkafka.SetLeader(cluster, topic, partition, broker));

    public void SetCoordinator(string group, int broker) => Check(Librdkafka.SetCoordinator(cluster, "group", group, broker));

    /// <summary>Answers the next requests of a kind with an error.</summary>
    public void Refuse(KafkaRequest request, ErrorCode error, int times = 1) =>
        Librdkafka.PushErrors(cluster, (short)request, (nuint)times, [.. Enumerable.Repeat((int)error, times)]);

    public void StopRefusing(KafkaRequest request) => Librdkafka.ClearErrors(cluster, (short)request);

    public void DelayAnswers(TimeSpan delay) => Check(Librdkafka.SetRoundTrip(cluster, FirstBroker, (int)delay.TotalMilliseconds));

    public void Dispose()
    {
        Librdkafka.DestroyCluster(cluster);
        Librdkafka.DestroyClient(client);
    }

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new IOException($"the embedded broker refused: {new Error((ErrorCode)code).Reason}.");
        }
    }
}
