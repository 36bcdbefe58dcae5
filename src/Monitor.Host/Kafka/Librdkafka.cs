using System.Reflection;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>The parts of librdkafka that Confluent.Kafka does not expose: its mock cluster, checking a property without a client, seeking with a leader epoch, and consuming in batches.</summary>
internal static partial class Librdkafka
{
    public const int ErrorTextBytes = 512;

    private const string Library = "librdkafka";

    // The plain Linux build needs a libsasl2 that many distributions lack. This is the order in which Confluent.Kafka tries them.
    private static readonly string[] Builds = File.Exists("/etc/alpine-release") ? ["alpine-librdkafka"] : [Library, "centos8-librdkafka"];

    static Librdkafka() => NativeLibrary.SetDllImportResolver(typeof(Librdkafka).Assembly, Resolve);

    /// <summary>Has Confluent.Kafka load the library, before any call here: else the process could end up with two builds of it.</summary>
    /// <exception cref="IOException">This machine cannot run it.</exception>
    public static void Load() => NativeLibraries.Require("librdkafka", () => Confluent.Kafka.Library.Load());

    /// <summary>Whether the build that was loaded has a feature, such as <c>sasl_gssapi</c>.</summary>
    public static bool HasFeature(string name)
    {
        nint config = NewConfig();
        int result = Set(config, "builtin.features", name, stackalloc byte[ErrorTextBytes], ErrorTextBytes);
        DestroyConfig(config);
        return result == 0;
    }

    /// <summary>
    /// Moves a consumer to an offset, and has it ask the broker whether the log still holds the epoch's records up to there.
    /// If not, it goes back to where they end. Confluent.Kafka's own <c>Seek</c> drops the epoch.
    /// </summary>
    /// <exception cref="KafkaException">The partition cannot be sought yet.</exception>
    public static void Seek(IConsumer<Ignore, Ignore> consumer, TopicPartition partition, long offset, int? leaderEpoch)
    {
        // It reports the errors, which the second call would meet too.
        consumer.Seek(new TopicPartitionOffset(partition, offset));
        if (leaderEpoch is not { } epoch)
        {
            return;
        }

        nint list = NewPartitionList(1);
        SetLeaderEpoch(AddPartition(list, partition.Topic, partition.Partition), epoch);
        _ = SetOffset(list, partition.Topic, partition.Partition, offset);
        nint error = SeekPartitions(NativeHandleOf(consumer), list, timeoutMs: -1);
        DestroyPartitionList(list);
        if (error != 0)
        {
            DestroyError(error);
            throw new KafkaException(ErrorCode.Local_State);
        }
    }

    /// <summary>Confluent.Kafka keeps it internal, so a test holds each new version of the package to this name.</summary>
    public static nint NativeHandleOf(IClient client) =>
        ((SafeHandle)typeof(Handle).GetProperty("LibrdkafkaHandle", BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public)!.GetValue(client.Handle)!).DangerousGetHandle();

    public static string ErrorText(ReadOnlySpan<byte> buffer) => System.Text.Encoding.UTF8.GetString(buffer[..buffer.IndexOf((byte)0)]);

    [LibraryImport(Library, EntryPoint = "rd_kafka_conf_new")]
    public static partial nint NewConfig();

    [LibraryImport(Library, EntryPoint = "rd_kafka_conf_destroy")]
    public static partial void DestroyConfig(nint config);

    /// <summary>Returns 0, or -1 for a bad value, or -2 for an unknown name.</summary>
    [LibraryImport(Library, EntryPoint = "rd_kafka_conf_set", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Set(nint config, string name, string value, Span<byte> error, nuint errorBytes);

    [LibraryImport(Library, EntryPoint = "rd_kafka_new")]
    public static partial nint NewClient(int type, nint config, Span<byte> error, nuint errorBytes);

    [LibraryImport(Library, EntryPoint = "rd_kafka_destroy")]
    public static partial void DestroyClient(nint client);

    [LibraryImport(Library, EntryPoint = "rd_kafka_fatal_error")]
    public static partial ErrorCode FatalError(nint client, Span<byte> reason, nuint reasonBytes);

    [LibraryImport(Library, EntryPoint = "rd_kafka_queue_get_consumer")]
    public static partial nint ConsumerQueueOf(nint client);

    [LibraryImport(Library, EntryPoint = "rd_kafka_queue_destroy")]
    public static partial void DestroyQueue(nint queue);

    [LibraryImport(Library, EntryPoint = "rd_kafka_consume_batch_queue")]
    public static partial nint ConsumeBatch(nint queue, int timeoutMs, Span<nint> messages, nuint most);

    [LibraryImport(Library, EntryPoint = "rd_kafka_message_destroy")]
    public static partial void DestroyMessage(nint message);

    [LibraryImport(Library, EntryPoint = "rd_kafka_message_errstr")]
    public static partial nint ReasonOf(nint message);

    [LibraryImport(Library, EntryPoint = "rd_kafka_message_timestamp")]
    [SuppressGCTransition]
    public static unsafe partial long TimestampOf(nint message, TimestampType* type);

    [LibraryImport(Library, EntryPoint = "rd_kafka_message_leader_epoch")]
    [SuppressGCTransition]
    public static partial int LeaderEpochOf(nint message);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_name")]
    public static partial nint NameOf(nint topic);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_cluster_new")]
    public static partial nint NewCluster(nint client, int brokers);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_cluster_destroy")]
    public static partial void DestroyCluster(nint cluster);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_cluster_bootstraps")]
    public static partial nint Bootstraps(nint cluster);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_topic_create", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateTopic(nint cluster, string topic, int partitions, int replicas);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_topic_delete", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int DeleteTopic(nint cluster, string topic);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_topic_set_error", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void SetTopicError(nint cluster, string topic, int error);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_controller_id")]
    public static partial void SetController(nint cluster, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_host_port", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void Advertise(nint cluster, int broker, string host, int port);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_partition_set_leader", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetLeader(nint cluster, string topic, int partition, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_coordinator_set", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetCoordinator(nint cluster, string keyType, string key, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_push_request_errors_array")]
    public static partial void PushErrors(nint cluster, short request, nuint count, ReadOnlySpan<int> errors);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_clear_request_errors")]
    public static partial void ClearErrors(nint cluster, short request);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_down")]
    public static partial int SetDown(nint cluster, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_up")]
    public static partial int SetUp(nint cluster, int broker);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_broker_set_rtt")]
    public static partial int SetRoundTrip(nint cluster, int broker, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_group_initial_rebalance_delay_ms")]
    public static partial void SetFirstRebalanceDelay(nint cluster, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_group_consumer_session_timeout_ms")]
    public static partial void SetSessionTimeout(nint cluster, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_mock_set_group_consumer_heartbeat_interval_ms")]
    public static partial void SetHeartbeatInterval(nint cluster, int milliseconds);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_partition_list_new")]
    private static partial nint NewPartitionList(int size);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_partition_list_destroy")]
    private static partial void DestroyPartitionList(nint list);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_partition_list_add", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint AddPartition(nint list, string topic, int partition);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_partition_list_set_offset", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetOffset(nint list, string topic, int partition, long offset);

    [LibraryImport(Library, EntryPoint = "rd_kafka_topic_partition_set_leader_epoch")]
    private static partial void SetLeaderEpoch(nint partition, int epoch);

    [LibraryImport(Library, EntryPoint = "rd_kafka_seek_partitions")]
    private static partial nint SeekPartitions(nint client, nint list, int timeoutMs);

    [LibraryImport(Library, EntryPoint = "rd_kafka_error_destroy")]
    private static partial void DestroyError(nint error);

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path) =>
        name != Library ? 0 : Builds.Select(build => NativeLibrary.TryLoad(build, assembly, path, out nint handle) ? handle : 0).FirstOrDefault(handle => handle != 0);
}
