using Monitor.Host.Partitions;
using Monitor.Host.Tests.Monitors;

namespace Monitor.Host.Tests.Partitions;

public sealed class MissedFaultTests
{
    [Theory]
    [InlineData("", 10, true, 1)]
    [InlineData("", 1, true, 0)]
    [InlineData("detectors: [ratio, sequential]", 1, true, 0)]
    [InlineData("", 10, false, 0)]
    public void A_fault_that_was_accepted_during_an_outage_is_shown_for_a_while_if_it_lasts(string settings, double lastDeviation, bool isOutage, int shown)
    {
        var run = new TableRun($"accept_after: 500, {settings}").Feed("a", 0, 2000).Feed("a", 2000, 3500, deviation: 10).Feed("a", 3500, 5000, lastDeviation);
        var missed = new MissedFaults { IsWatching = isOutage };
        Assert.Contains("a accepted", run.Story);

        run.Events.ForEach(missed.Record);
        Assert.Empty(missed.Shown);
        missed.Review(TableRun.Start, alert => run.Table.Find(alert.Series));
        Assert.Equal(shown, Copy(missed).Shown.Count());

        missed.Review(TableRun.Start.AddMinutes(6), alert => run.Table.Find(alert.Series));
        Assert.Empty(missed.Shown);
    }

    private static MissedFaults Copy(MissedFaults missed)
    {
        using var saved = new MemoryStream();
        missed.Save(new BinaryWriter(saved));
        saved.Position = 0;
        return MissedFaults.Restore(new BinaryReader(saved));
    }
}
