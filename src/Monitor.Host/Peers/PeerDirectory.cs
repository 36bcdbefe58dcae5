using System.Collections.Concurrent;
using System.Net;
using Confluent.Kafka;
using Monitor.Host.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Peers;

/// <summary>Another instance of the group.</summary>
/// <param name="Instance">Its process.</param>
/// <param name="Address">Where it listens.</param>
/// <param name="Machine">Its host name.</param>
internal sealed record Peer(Guid Instance, Uri Address, string Machine)
{
    public override string ToString() => $"{Address.Authority} on {Machine}";
}

/// <summary>The group's other instances, as they announce themselves in the actions topic.</summary>
/// <param name="groupId">The consumer group.</param>
/// <param name="token">The token in force, which signs announcements.</param>
/// <param name="time">The clock.</param>
internal sealed class PeerDirectory(string groupId, Func<string?> token, TimeProvider time)
{
    public static readonly TimeSpan ForgetAfter = TimeSpan.FromSeconds(16);

    private const int MostPeers = 256;
    private const int FetchWaitMs = 250;

    private static readonly TimeSpan AnnounceEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollFor = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WaitForGoodbye = TimeSpan.FromMilliseconds(500);

    // An address that was announced long ago may be a stranger's by now. This leaves room for clocks that differ.
    private static readonly TimeSpan OldestAnnouncement = TimeSpan.FromMinutes(2);

    private readonly ConcurrentDictionary<Guid, (Peer Peer, long HeardAt)> peers = [];

    public static string Machine { get; } = Dns.GetHostName();

    public Guid Instance { get; } = Guid.NewGuid();

    public IReadOnlyList<Peer> Peers => [.. peers.Values.Select(known => known.Peer).OrderBy(peer => peer.Address.AbsoluteUri, StringComparer.Ordinal)];

    /// <summary>Takes a record of the topic, and returns whether it is from an instance that was not known.</summary>
    public bool Hear(byte[]? record)
    {
        if (Announcement.Parse(record, token()) is not { } heard || heard.Group != groupId || (time.GetUtcNow().UtcDateTime - heard.Time).Duration() > OldestAnnouncement)
        {
            return false;
        }

        // Silence counts only while the topic works, which this instance's own announcement shows. So an outage of Kafka loses no peer.
        if (heard.Instance == Instance)
        {
            Forget(known => time.GetElapsedTime(known.HeardAt) > ForgetAfter);
            return false;
        }

        bool isNew = !peers.ContainsKey(heard.Instance);
        Forget(known => known.Peer.Instance == heard.Instance ? heard.IsLeaving : (known.Peer.Address, known.Peer.Machine) == (heard.Address, heard.Machine));
        if (heard.IsLeaving || (isNew && peers.Count >= MostPeers))
        {
            return false;
        }

        peers[heard.Instance] = (new Peer(heard.Instance, heard.Address, heard.Machine), time.GetTimestamp());
        return isNew;
    }

    /// <summary>Announces this instance and listens to the others until it is stopped.</summary>
    public void Run(KafkaClients clients, string topic, Func<Uri> address, CancellationToken stop)
    {
        var place = new TopicPartition(topic, 0);
        using var reader = clients.Reader(FetchWaitMs);
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        using var producer = new RenewableProducer(clients, [], new() { ["message.timeout.ms"] = "3000", ["linger.ms"] = "1" });
        do
        {
            try
            {
                if (TopicFacts.Find(admin, topic) is { IsError: false })
                {
                    reader.Assign(new TopicPartitionOffset(place, reader.QueryWatermarkOffsets(place, RetryAfter).High));
                    Listen(reader, () => Announce(isLeaving: false), stop);
                    Announce(isLeaving: true).Wait(WaitForGoodbye, CancellationToken.None);
                }
            }
            catch (KafkaException)
            {
                // The page names the partitions that no instance in reach has, whatever the cause.
                reader.Unassign();
            }
        }
        while (!stop.WaitHandle.WaitOne(RetryAfter));

        Task Announce(bool isLeaving)
        {
            var own = new Announcement(groupId, Instance, address(), Machine, time.GetUtcNow().UtcDateTime, isLeaving);
            producer.Open();
            return producer.SendAsync(place, new() { Value = own.ToBytes(token()) });
        }
    }

    private void Listen(IConsumer<byte[]?, byte[]?> reader, Action announce, CancellationToken stop)
    {
        for (long? announcedAt = null; !stop.IsCancellationRequested;)
        {
            if (announcedAt is not { } last || time.GetElapsedTime(last) >= AnnounceEvery)
            {
                announce();
                announcedAt = time.GetTimestamp();
            }

            // A newcomer reads from the topic's end, so it is answered at once.
            if (Hear(reader.Consume(PollFor)?.Message?.Value))
            {
                announcedAt = null;
            }
        }
    }

    private void Forget(Func<(Peer Peer, long HeardAt), bool> isGone)
    {
        foreach (var known in peers.Values.Where(isGone))
        {
            peers.TryRemove(known.Peer.Instance, out _);
        }
    }
}
