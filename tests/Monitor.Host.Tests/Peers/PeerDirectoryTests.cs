using Microsoft.Extensions.Time.Testing;
using Monitor.Host.Consuming;
using Monitor.Host.Peers;

namespace Monitor.Host.Tests.Peers;

public sealed class PeerDirectoryTests
{
    private const string Token = "a token";

    private readonly FakeTimeProvider time = new();
    private readonly PeerDirectory directory;
    private readonly Announcement other;

    public PeerDirectoryTests()
    {
        directory = new PeerDirectory("plant", () => Token, time);
        other = new Announcement("plant", Guid.NewGuid(), new Uri("http://127.0.0.1:1/"), "here", time.GetUtcNow().UtcDateTime);
    }

    [Fact]
    public void Only_a_fresh_announcement_of_the_group_with_its_token_counts()
    {
        byte[][] strangers =
        [
            other.ToBytes(null), other.ToBytes("another"), (other with { Group = "market" }).ToBytes(Token), (other with { Time = other.Time.AddHours(-1) }).ToBytes(Token),
            "{}"u8.ToArray(), "["u8.ToArray(), new ActionMessage("plant").ToBytes(),
        ];

        Assert.All(strangers, record => Assert.False(directory.Hear(record)));
        Assert.Empty(directory.Peers);
        Assert.Equal((true, false), (directory.Hear(other.ToBytes(Token)), directory.Hear(other.ToBytes(Token))));
        Assert.Equal(new ActionMessage("plant"), ActionMessage.Parse(other.ToBytes(Token)));
    }

    [Fact]
    public void A_silent_peer_is_forgotten_only_while_the_topic_works()
    {
        directory.Hear(other.ToBytes(Token));

        time.Advance(TimeSpan.FromHours(1));
        Assert.Single(directory.Peers);
        directory.Hear((other with { Instance = directory.Instance, Time = time.GetUtcNow().UtcDateTime }).ToBytes(Token));

        Assert.Empty(directory.Peers);
    }

    [Fact]
    public void A_peer_that_restarts_or_leaves_is_gone_at_once()
    {
        var restarted = other with { Instance = Guid.NewGuid() };
        directory.Hear(other.ToBytes(Token));

        directory.Hear(restarted.ToBytes(Token));
        Assert.Equal(restarted.Instance, Assert.Single(directory.Peers).Instance);
        directory.Hear((restarted with { IsLeaving = true }).ToBytes(Token));

        Assert.Empty(directory.Peers);
    }
}
