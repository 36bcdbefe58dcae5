using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

internal static class BrokerKinds
{
    public static void RequireReal() => Assert.SkipWhen(Cluster.RealAddress is null, $"The embedded broker cannot show this. Name a real one in {Cluster.Variable}.");

    public static EmbeddedBroker RequireEmbedded(this Cluster cluster)
    {
        Assert.SkipWhen(cluster.Embedded is null, "This test disturbs its broker, which it does only to an embedded one.");
        return cluster.Embedded!;
    }
}
