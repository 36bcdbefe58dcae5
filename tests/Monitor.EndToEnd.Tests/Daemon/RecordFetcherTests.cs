using System.Text;
using Confluent.Kafka;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class RecordFetcherTests : IDisposable
{
    private readonly Cluster cluster = new();

    public RecordFetcherTests() => Librdkafka.Load();

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task It_brings_what_the_client_library_does()
    {
        string topic = await cluster.CreateTopic("input");
        cluster.Produce(topic, [new("key", "value"), new(null, "ä"), new("tombstone", null), new("empty", ""), new("long", new string('x', 200_000))]);
        using var consumer = Builder().Build();
        using var fetcher = new RecordFetcher(consumer);
        consumer.Assign(new TopicPartitionOffset(topic, 0, 0));

        var fetched = ReadToEnd(fetcher, record => (
            record.Topic, record.Partition, record.Offset, record.LeaderEpoch, record.TimestampMs, Encoding.UTF8.GetString(record.Key), record.IsTombstone ? null : Encoding.UTF8.GetString(record.Value)));

        Assert.Equal(
            cluster.Read(topic).Select(record => (
                (string?)record.Topic, record.Partition.Value, record.Offset.Value, record.LeaderEpoch >= 0 ? record.LeaderEpoch : null, record.Message.Timestamp.UnixTimestampMs,
                Encoding.UTF8.GetString(record.Message.Key ?? []), record.Message.Value is { } value ? Encoding.UTF8.GetString(value) : null)),
            fetched);
    }

    [Fact]
    public async Task A_pause_in_the_middle_of_a_batch_loses_and_repeats_nothing()
    {
        const int Records = 6 * RecordFetcher.MostRecords;
        var partition = new TopicPartition(await cluster.CreateTopic("input"), 0);
        cluster.Produce(partition.Topic, Enumerable.Repeat(new Input("key", "value"), Records));
        using var consumer = Builder().Build();
        using var fetcher = new RecordFetcher(consumer);
        consumer.Assign(new TopicPartitionOffset(partition, 0));

        var offsets = ReadToEnd(fetcher, record =>
        {
            if (record.Offset % 1000 == 100)
            {
                consumer.Pause([partition]);
                consumer.Resume([partition]);
            }

            return record.Offset;
        });

        Assert.Equal(Enumerable.Range(0, Records).Select(offset => (long)offset), offsets);
    }

    [Fact]
    public async Task What_a_handler_throws_reaches_the_caller()
    {
        string topic = await cluster.CreateTopic("input");
        using var consumer = Builder().SetPartitionsAssignedHandler((Action<IConsumer<Ignore, Ignore>, List<TopicPartition>>)((_, _) => throw new InvalidDataException("from the handler"))).Build();
        using var fetcher = new RecordFetcher(consumer);
        consumer.Subscribe(topic);

        Assert.Equal("from the handler", Assert.Throws<InvalidDataException>(() => ReadToEnd(fetcher, record => record.Offset)).Message);
    }

    [Fact]
    public async Task A_handler_can_tell_how_many_records_it_has_overtaken()
    {
        const int Records = 100;
        var (broker, topic) = (cluster.RequireEmbedded(), await cluster.CreateTopic("input"));
        cluster.Produce(topic, Enumerable.Repeat(new Input("key", "value"), Records));
        var (hasFetchedAll, refusals, taken, beforeOutage) = (false, 0, 0, default(int?));
        RecordFetcher? fetcher = null;
        using var consumer = new ConsumerBuilder<Ignore, Ignore>(new ConsumerConfig { BootstrapServers = cluster.Address, GroupId = cluster.Group, Debug = "broker,fetch" })
            .SetLogHandler((_, line) =>
            {
                Interlocked.Add(ref refusals, line.Message.Contains("refused", StringComparison.Ordinal) ? 1 : 0);
                if (line.Message.Contains($"at offset {Records} ", StringComparison.Ordinal))
                {
                    Volatile.Write(ref hasFetchedAll, true);
                }
            })
            .SetErrorHandler((_, error) => beforeOutage ??= error.Code == ErrorCode.Local_AllBrokersDown ? taken + fetcher!.Overtaken : null)
            .Build();
        using var own = fetcher = new RecordFetcher(consumer);
        consumer.Assign(new TopicPartitionOffset(topic, 0, 0));
        await Wait.Until("the records to be fetched", () => Volatile.Read(ref hasFetchedAll));

        broker.GoDown();
        await Wait.Until("several attempts to connect", () => Volatile.Read(ref refusals) > 4);
        await Wait.Until("the outage to be told", () => (taken += fetcher.TakeWaiting().Length) == Records && beforeOutage is not null);

        Assert.Equal(Records, beforeOutage);
    }

    private static List<T> ReadToEnd<T>(RecordFetcher fetcher, Func<FetchedRecord, T> read)
    {
        List<T> all = [];
        for (var limit = DateTime.UtcNow + Wait.Limit; DateTime.UtcNow < limit;)
        {
            foreach (var record in fetcher.TakeWaiting() is [_, ..] waiting ? waiting : fetcher.WaitForOne(TimeSpan.FromMilliseconds(100)))
            {
                if (record.Code == ErrorCode.Local_PartitionEOF)
                {
                    return all;
                }

                Assert.Equal(ErrorCode.NoError, record.Code);
                all.Add(read(record));
            }
        }

        throw new TimeoutException("The end of the partition was not reached.");
    }

    private ConsumerBuilder<Ignore, Ignore> Builder() => new ConsumerBuilder<Ignore, Ignore>(
        new ConsumerConfig { BootstrapServers = cluster.Address, GroupId = cluster.Group, EnablePartitionEof = true, EnableAutoCommit = false, FetchWaitMaxMs = 10 }).SetLogHandler((_, _) => { });
}
