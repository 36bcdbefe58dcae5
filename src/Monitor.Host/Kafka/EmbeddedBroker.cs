using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>librdkafka's mock cluster: the real protocol on loopback, with about 5 MiB of memory a partition. For trials and tests.</summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private const int ProducerType = 0;
    private const int BrokerId = 1;

    private readonly nint client;
    private readonly nint cluster;

    public EmbeddedBroker()
    {
        // Confluent.Kafka must load the library first, or the process could end up with two builds of it.
        Library.Load();
        Span<byte> error = stackalloc byte[Librdkafka.ErrorTextBytes];
        nint config = Librdkafka.NewConfig();
        _ = Librdkafka.Set(config, "log_level", "2", error, Librdkafka.ErrorTextBytes);
        client = Librdkafka.NewClient(ProducerType, config, error, Librdkafka.ErrorTextBytes);
        cluster = client == 0 ? 0 : Librdkafka.NewCluster(client, brokers: 1);
        if (cluster == 0)
        {
            throw new IOException($"the embedded broker could not start. {Librdkafka.ErrorText(error)}");
        }

        // Nobody should wait for a trial's group to form.
        Librdkafka.SetFirstRebalanceDelay(cluster, 100);
        Librdkafka.SetHeartbeatInterval(cluster, 200);
        Librdkafka.SetSessionTimeout(cluster, 4000);
        Address = Marshal.PtrToStringUTF8(Librdkafka.Bootstraps(cluster))!;
    }

    public string Address { get; }

    public void CreateTopic(string name, int partitions) => Check(Librdkafka.CreateTopic(cluster, name, partitions, replicas: 1));

    public void DeleteTopic(string name) => Check(Librdkafka.DeleteTopic(cluster, name));

    public void GoDown() => Check(Librdkafka.SetDown(cluster, BrokerId));

    public void ComeUp() => Check(Librdkafka.SetUp(cluster, BrokerId));

    public void DelayAnswers(TimeSpan delay) => Check(Librdkafka.SetRoundTrip(cluster, BrokerId, (int)delay.TotalMilliseconds));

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
