using Monitor.Host.Partitions;

namespace Monitor.Host.Tests.State;

public sealed class RewindTests
{
    [Theory]
    [InlineData(1, 900, 0, false)]
    [InlineData(1, 899, 5, false)]
    [InlineData(1, 900, 1, true)]
    [InlineData(2, 0, 0, true)]
    [InlineData(0, 0, 0, true)]
    public void A_relayed_reading_is_a_repeat_only_within_its_epoch(int epoch, long offset, int ordinal, bool isNew) =>
        Assert.Equal(isNew, new Origin(epoch, offset, ordinal).IsAfter(new Origin(1, 900, 0)));
}
