using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>A machine that wears out.</summary>
public class CreepTests
{
    private const int Start = 40_000;

    // Its sizes cluster a little, so it is restless with a narrow range.
    private static readonly Source Bearing = Normal.Clustered(0.25, 0.3);

    [Fact]
    public void A_creep_is_one_incident_that_escalates_and_does_not_return()
    {
        var told = Told(Bearing.ScaledFrom(Start, since => Math.Pow(8, since / 60_000.0)), Start + 60_000);
        Assert.InRange(told.Average(events => events.Pages().Count), 2, 4.5);
        Assert.All(told, events => Assert.True(events.Pages()[^1].Escalation >= 1));
        Assert.InRange(told.Sum(events => events.Count(e => e.Reason == ResolveReason.Returned)), 0, 8);
    }

    [Fact]
    public void A_creep_that_has_stopped_is_accepted() => Assert.All(
        Told(Bearing.ScaledFrom(Start, since => Math.Pow(3, Math.Min(1, since / 20_000.0))), Start + 100_000),
        events => Assert.Contains(events, e => e is { Reason: ResolveReason.Accepted, DetectedIndex: > Start + 20_000 }));

    [Fact]
    public void A_last_leap_pages_whatever_was_learnt_before() => Assert.All(
        Told(Bearing.ScaledFrom(Start, since => Math.Pow(4, Math.Min(1, since / 20_000.0)) * (since < 26_000 ? 1 : 2.5)), Start + 27_000),
        events => Assert.Contains(events.Pages(), page => page.DetectedIndex >= Start + 26_000));

    [Fact]
    public void A_last_rise_in_slow_vibration_pages_though_the_range_has_grown_wide()
    {
        var slow = Normal.Autoregressive(1.8, -0.88).Times(0.3).ScaledFrom(Start + 22_000, _ => 2.2);
        var told = Told(Bearing.Plus(slow).ScaledFrom(Start, since => Math.Pow(6, Math.Min(1, since / 20_000.0))), Start + 23_500);
        Assert.InRange(told.Count(events => events.Pages().Exists(page => page.DetectedIndex >= Start + 22_000)), 7, 8);
    }

    [Fact]
    public void A_burst_is_a_habit_at_once_but_the_same_roughness_pages_when_it_lasts()
    {
        var told = Told(Bearing.Select((value, index) => index >= Start && (index % 3000 < 40 || index >= Start + 15_000) ? 8 * value : value), Start + 15_400);
        Assert.InRange(told.Average(events => events.Pages().Count(page => page is { DetectedIndex: < Start + 15_000, Kind: ChangeKind.Variance })), 1, 1.7);
        Assert.All(told, events => Assert.Contains(events.Pages(), page => page.DetectedIndex >= Start + 15_000));
    }

    private static List<ChangeEvent>[] Told(Source source, int length) =>
        [.. new Trial(8, 1).Run(source, length, new()).Select(events => events.FindAll(e => e.OpenedIndex >= Start))];
}
