using Monitor.Host.Partitions;

namespace Monitor.Host.Tests.State;

public sealed class RewindTests
{
    [Fact]
    public void A_rewind_forgets_the_old_topics_id_so_that_a_restart_does_not_rewind_again()
    {
        var state = new PartitionState([]) { TopicId = "old", NextOffset = 900 };

        state.Rewind();

        Assert.Equal(("", 0, 1), (state.TopicId, state.NextOffset, state.Epoch));
    }
}
