using Monitor.Host.Page.Site;
using Monitor.Sinks.Events;

namespace Monitor.Host.Tests.Page;

public sealed class AlarmArchiveTests : IDisposable
{
    private const string Address = "/series?monitor=plant&series=pump";

    private static readonly AlertEvent Alarm = new("plant", "pump", Samples.Rise(900));

    private readonly TestSite site = new();
    private readonly double[] values = Samples.Step(900, 4000);

    public AlarmArchiveTests() => site.Add("pump", Samples.History(values[..910]), Alarm.Change);

    [Fact]
    public async Task A_change_is_still_drawn_when_its_series_no_longer_holds_it()
    {
        site.Alarms.Look();
        Assert.DoesNotContain("At the alarm", await site.Text(Address), StringComparison.Ordinal);

        HoldAndLook(2500..4500);

        Assert.Matches("<b>At the alarm</b> <time[^>]*>2026-03-02 03:06:40 to 03:15:09 UTC", await site.Text(Address));
    }

    [Fact]
    public async Task A_change_that_was_never_copied_is_said_to_be_out_of_view()
    {
        HoldAndLook(2500..4500);

        Assert.Contains("began before the oldest value", await site.Text(Address), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 1000, 400, 1000)]
    [InlineData(0, 2000, 400, 1209)]
    [InlineData(700, 2700, 700, 1209)]
    [InlineData(890, 2890, 400, 910)]
    public void A_copy_grows_unless_that_would_cost_the_old_regime(int first, int end, int keptFirst, int keptEnd)
    {
        site.Alarms.Look();

        HoldAndLook(first..end);

        var copy = site.Alarms.Around(Alarm)!;
        Assert.Equal((keptFirst, Samples.Start.AddSeconds(keptFirst)), (copy.FirstIndex, copy.Times![0]));
        Assert.Equal(values[keptFirst..keptEnd], copy.Values);
    }

    [Fact]
    public void The_copies_are_bounded()
    {
        site.Alarms.Look();
        for (int i = 0; i < AlarmArchive.MostKept; i++)
        {
            site.Add($"s{i}", Samples.History(values[..20]), Samples.Rise(5));
        }

        site.Alarms.Look();

        Assert.Equal(AlarmArchive.MostKept, site.RecentEvents().Count(alert => site.Alarms.Around(alert) is not null));
    }

    public void Dispose() => site.Dispose();

    private void HoldAndLook(Range held)
    {
        site.Hold("pump", Samples.History(values[held], held.Start.Value));
        site.Alarms.Look();
    }
}
