using Monitor.Detectors.Streaming;
using Monitor.Host.Daemon;

namespace Monitor.Host.Tests.Daemon;

public sealed class WarmUpTests
{
    [Fact]
    public void The_made_up_readings_go_all_the_way_to_a_page() =>
        Assert.Contains(new WarmUp().Run(), alert => alert.Change is { Status: EventStatus.Firing, Kind: ChangeKind.Variance, Direction: ChangeDirection.Up });
}
