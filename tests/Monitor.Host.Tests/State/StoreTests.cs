using CsCheck;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Monitor.Host.Kafka;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;
using Monitor.Tests;

namespace Monitor.Host.Tests.State;

public sealed class StoreTests : IDisposable
{
    private static readonly SourcePartition Source = new("it's; a topic", 3);

    private readonly ScratchFolder folder = new();
    private readonly EmbeddedBroker broker = new();
    private readonly List<string> passedOver = [];

    public StoreTests() => broker.CreateTopic("state", partitions: 2);

    private string StatePath => folder.PathOf("state.db");

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public void The_newest_checkpoint_of_each_partition_is_found_by_another_process(string kind)
    {
        using (var store = Open(kind))
        {
            var slots = new CheckpointSlots(store, Source);
            Array.ForEach([900_000, 10, 600_000], length => Save(slots, length));
            Save(new CheckpointSlots(store, Source with { Partition = 1 }), 77);
        }

        using var again = Open(kind);

        Assert.Equal(Content(600_000), Load(again));
        Assert.Equal(Content(77), Load(again, Source with { Partition = 1 }));
        Assert.Null(Load(again, Source with { Topic = "other" }));
        Assert.Empty(passedOver);
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public void Checkpoints_that_fail_halfway_leave_the_last_good_one(string kind)
    {
        using var store = Open(kind);
        var slots = new CheckpointSlots(store, Source);
        Save(slots, 10);
        Save(slots, 20);

        for (int attempt = 0; attempt < 2; attempt++)
        {
            Assert.Throws<IOException>(() => slots.Save(checkpoint =>
            {
                checkpoint.WritePart(writer => writer.Write(Content(30)));
                throw new IOException("No space left on device");
            }));
        }

        Assert.Equal(Content(20), Load(store));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public void Increments_follow_the_whole_state_between_those_of_other_partitions(string kind)
    {
        using (var store = Open(kind))
        {
            CheckpointSlots slots = new(store, Source), neighbour = new(store, Source with { Partition = 1 });
            foreach (int length in (int[])[900_000, 10, 600_000, 30])
            {
                Save(slots, length, changedShare: 0.01);
                Save(neighbour, length / 10, changedShare: 0.01);
            }
        }

        using var again = Open(kind);

        Assert.Equal([900_000, 10, 600_000, 30], LoadLengths(again));
        Assert.Equal(Content(30), Load(again));
        Assert.Empty(passedOver);
    }

    [Theory]
    [InlineData(0.6, 10, 1)]
    [InlineData(0.1, 300, 4)]
    [InlineData(0.001, 1, CheckpointSlots.MostIncrements + 1)]
    public void The_whole_state_is_written_again_once_increments_do_not_pay(double share, int length, int longestChain)
    {
        using var store = Open("sqlite");
        var slots = new CheckpointSlots(store, Source);
        Save(slots, 1000);
        Enumerable.Range(1, longestChain - 1).ToList().ForEach(_ => Save(slots, length, share));
        Assert.Equal(longestChain, LoadLengths(store).Count);

        Save(slots, 1001, share);

        Assert.Equal([1001], LoadLengths(store));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public void A_failed_increment_leaves_those_before_and_is_followed_by_the_whole_state(string kind)
    {
        using var store = Open(kind);
        var slots = new CheckpointSlots(store, Source);
        Save(slots, 1000);
        Save(slots, 20, changedShare: 0.01);

        Assert.Throws<IOException>(() => slots.Save(
            checkpoint =>
            {
                checkpoint.WritePart(writer => writer.Write(Content(30)));
                throw new IOException("No space left on device");
            },
            changedShare: 0.01));

        Assert.Equal([1000, 20], LoadLengths(store));
        Save(slots, 1001, changedShare: 0.01);
        Assert.Equal([1001], LoadLengths(store));
    }

    [Theory]
    [InlineData(2, new[] { 1000, 10 })]
    [InlineData(1, new[] { 1000 })]
    [InlineData(0, new[] { 999 })]
    public void Damage_costs_only_what_came_from_there_on(int chunk, int[] left)
    {
        using (var store = Open("sqlite"))
        {
            var slots = new CheckpointSlots(store, Source);
            Array.ForEach([999, 1000], length => Save(slots, length));
            Array.ForEach([10, 20, 30], length => Save(slots, length, changedShare: 0.01));
        }

        using (var file = new SqliteConnection($"Data Source={StatePath};Pooling=false"))
        {
            file.Open();
            new SqliteCommand($"UPDATE chunk SET content = zeroblob(20) WHERE slot = 1 AND number = {chunk}", file).ExecuteNonQuery();
        }

        using var again = Open("sqlite");

        Assert.Equal(left, LoadLengths(again));
        Assert.Equal([$"its chunk {chunk} is missing or damaged"], passedOver);
    }

    [Fact]
    public void No_increment_follows_a_state_that_the_topic_has_lost()
    {
        using var store = Open("kafka");
        CheckpointSlots slots = new(store, Source), neighbour = new(store, Source with { Partition = 1 });
        Save(slots, 1000);

        // The embedded broker keeps 5 MiB.
        Save(neighbour, 6_000_000);
        Save(slots, 1001, changedShare: 0.01);

        Assert.Equal([1001], LoadLengths(store));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(1, 0.01)]
    [InlineData(2, 0.01)]
    public void A_former_owners_late_checkpoint_does_not_win(int saves, double changedShare)
    {
        using IStateStore former = Open("kafka"), successor = Open("kafka"), third = Open("kafka");
        var stale = Own(former);
        Save(stale, 1000);
        var fresh = Own(successor);
        Enumerable.Range(0, saves).ToList().ForEach(_ => Save(fresh, 30));

        Save(stale, 20, changedShare);

        Assert.Equal(Content(30), Load(third));
        Save(Own(third), 40);
        Assert.Equal(Content(40), Load(former));
    }

    [Fact]
    public void No_increment_follows_a_state_whose_chunks_a_former_owner_has_overwritten()
    {
        using IStateStore former = Open("kafka"), successor = Open("kafka");
        CheckpointSlots stale = Own(former), fresh = Own(successor);
        Save(fresh, 1000);
        Save(stale, 10);

        Save(fresh, 1001, changedShare: 0.01);

        Assert.Equal([1001], LoadLengths(successor));
    }

    [Fact]
    public void Nothing_is_saved_to_kafka_without_the_lease()
    {
        var time = new FakeTimeProvider();
        var lease = new Lease(TimeSpan.FromSeconds(1), time);
        using var store = new KafkaStore(new KafkaClients(broker.Address, "group", new Dictionary<string, string>(), NullLogger.Instance) { Lease = lease }, "state");
        lease.Extend(() => true);

        Assert.Throws<IOException>(() => Own(store).Save(checkpoint =>
        {
            checkpoint.WritePart(writer => writer.Write(1));
            time.Advance(lease.Length);
        }));

        Assert.Null(Load(store));
    }

    [Fact]
    public void Any_flipped_bit_is_noticed()
    {
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, int.MaxValue], Gen.Int[0, 7]).ForAll(
            100,
            (piece, place, bit) =>
            {
                using var store = new MemoryStore();
                Save(new CheckpointSlots(store, Source), 600_000);
                var saved = store.ReadNewestFirst(Source, CancellationToken.None).Single();
                ArraySegment<byte>[] pieces = [saved.Manifest!, .. saved.Chunks];
                pieces[piece].AsSpan()[place % pieces[piece].Count] ^= (byte)(1 << bit);
                using var slot = store.BeginWrite(Source, 0);
                Array.ForEach(pieces[1..], slot.Append);
                slot.Commit(saved.Manifest!);
                Assert.Null(Load(store));
            });

        Assert.All(passedOver, why => Assert.Contains("damaged", why));
    }

    [Fact]
    public void A_newer_format_is_refused_and_left_untouched()
    {
        using (var store = Open("sqlite"))
        {
            Save(new CheckpointSlots(store, Source), 10);
            using var slot = store.BeginWrite(Source, 1);
            slot.Commit(new Manifest(Manifest.CurrentFormat + 1, Stamp: 0).ToBytes());
        }

        byte[] before = File.ReadAllBytes(StatePath);
        using (var store = Open("sqlite"))
        {
            Assert.Contains("newer version", Assert.Throws<StateRefusedException>(() => Load(store)).Message);
        }

        Assert.Equal(before, File.ReadAllBytes(StatePath));
    }

    [Fact]
    public void A_file_that_is_not_ours_is_refused()
    {
        using (var other = new SqliteConnection($"Data Source={StatePath};Pooling=false"))
        {
            other.Open();
            new SqliteCommand("CREATE TABLE orders (id)", other).ExecuteNonQuery();
        }

        Assert.Contains("not sigmawatch's", Assert.Throws<StateRefusedException>(() => Open("sqlite")).Message);
        Assert.Contains("no sound state file", Assert.Throws<StateRefusedException>(() => new SqliteStore(folder.Write("notes.txt", new string('x', 1000)))).Message);
    }

    public void Dispose()
    {
        broker.Dispose();
        folder.Dispose();
    }

    private static byte[] Content(int length)
    {
        byte[] content = new byte[length];
        new Random(length).NextBytes(content);
        return content;
    }

    private static void Save(CheckpointSlots slots, int length, double changedShare = 1) => slots.Save(
        checkpoint => checkpoint.WritePart(writer =>
        {
            writer.Write(length);
            writer.Write(Content(length));
        }),
        changedShare);

    private static CheckpointSlots Own(IStateStore store)
    {
        store.Claim(Source);
        var slots = new CheckpointSlots(store, Source);
        slots.Load(_ => "read", _ => { }, CancellationToken.None);
        return slots;
    }

    private byte[]? Load(IStateStore store, SourcePartition? source = null) => LoadChain(store, source ?? Source)?[^1];

    private List<int> LoadLengths(IStateStore store) => LoadChain(store, Source)!.ConvertAll(content => content.Length);

    private List<byte[]>? LoadChain(IStateStore store, SourcePartition source) => new CheckpointSlots(store, source).Load(
        checkpoint =>
        {
            List<byte[]> contents = [];
            do
            {
                checkpoint.ReadPart(reader => contents.Add(reader.ReadBytes(reader.ReadInt32())));
            }
            while (checkpoint.NextIncrement());

            return contents;
        },
        passedOver.Add,
        CancellationToken.None);

    private IStateStore Open(string kind) =>
        kind == "sqlite" ? new SqliteStore(StatePath) : new KafkaStore(new KafkaClients(broker.Address, "group", new Dictionary<string, string>(), NullLogger.Instance), "state");
}
