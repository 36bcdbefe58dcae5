using Monitor.Sinks.Outbox;

namespace Monitor.Sinks.Tests.Outbox;

public sealed class BackOffTests
{
    [Theory]
    [InlineData(0, null, 0.125, 0.25)]
    [InlineData(100, null, 5, 10)]
    [InlineData(100, 60, 60, 65)]
    [InlineData(0, 86_400, 900, 900.125)]
    public void Waits_spread_over_their_range_and_never_end_before_the_receiver_has_asked(int failures, int? askedSeconds, double least, double most)
    {
        var random = new Random(1);
        TimeSpan? asked = askedSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

        double[] waits = [.. Enumerable.Range(0, 200).Select(_ => BackOff.After(failures, asked, random).TotalSeconds)];

        Assert.All(waits, wait => Assert.InRange(wait, least, most));
        Assert.True(waits.Max() - waits.Min() > 0.9 * (most - least));
    }
}
