using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Tests.Streaming;

public class AnySeriesTests
{
    private const string ExpectedDigest = "SIGMAWATCH_EXPECTED_EVENTS";

    [Fact]
    public void Events_are_well_formed_and_every_incident_opens_once_and_closes_once() => Eventful.Check(200, (series, _) =>
    {
        var detector = new SeriesDetector(series.Settings);
        var events = series.Run(detector, ..);
        var (status, open) = (detector.Status, detector.OpenIncidents);
        detector.Expire(events);

        Assert.Equal(open.Count, events.Count(change => change.Reason == ResolveReason.Expired));
        Assert.Empty(detector.OpenIncidents);
        Assert.Distinct(events.Select(change => (change.Kind, change.Direction, change.OpenedIndex, change.Status, change.DetectedIndex)));
        Assert.All([status.VarianceRatio, status.Kurtosis, status.VariancePValue, status.KurtosisPValue, status.FalseAlarmsPerDay], AssertFinite);
        Assert.All(events, AssertWellFormed);
        foreach (var life in events.Where(change => change.Status != EventStatus.Notice).GroupBy(change => (change.Kind, change.Direction, change.OpenedIndex)))
        {
            Assert.Matches("^Firing(Updated)*Resolved$", string.Concat(life.Select(change => change.Status)));
        }
    });

    [Fact]
    public void A_cut_in_a_crowded_timeline_keeps_the_values_before_it()
    {
        var timeline = new Timeline();
        timeline.Restart(0);
        for (var stretch = 1; stretch < Timeline.MostStretches; stretch++)
        {
            timeline.Continue(100 * stretch);
        }

        timeline.MakeRoom();
        var oldest = timeline.Stretches[0];
        timeline.BeginRegime(oldest.Start + 50);

        Assert.Equal(oldest, timeline.Stretches[0]);
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX2")]
    public async Task A_processor_with_fewer_instructions_reaches_the_same_events(string instructions)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["-method", $"*{nameof(Events_match_those_of_the_parent_process)}", "-explicit", "only"])
        {
            RedirectStandardOutput = true,
            Environment = { [instructions] = "0", ["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX2,-FMA", [ExpectedDigest] = DigestOfEvents() },
        };

        using var child = Process.Start(start)!;
        var output = await child.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0, Not Run: 0", output);
    }

    [Fact(Explicit = true)]
    public void Events_match_those_of_the_parent_process() => Assert.Equal(Environment.GetEnvironmentVariable(ExpectedDigest), DigestOfEvents());

    /// <summary>The values are made by plain arithmetic, so that they are the same on every processor too.</summary>
    private static string DigestOfEvents()
    {
        var (random, text, level) = (new Random(1), new StringBuilder(), 0.0);
        foreach (var settings in new DetectionSettings[] { new(), new() { Profile = Profile.Returns }, new() { Season = Extent.OfCount(100) } })
        {
            var values = Enumerable.Range(0, 15_000).Select(index =>
                level = (index < 7000 ? 0 : 0.7 * level) + (index / 1700 * 9) + ((1 + (index / 1100 % 3)) * (random.NextDouble() + random.NextDouble() - 1) / (0.3 + random.NextDouble())));
            var events = Feed.Events(values, settings with { FalseAlarmEvery = Extent.OfCount(1000) });
            Assert.True(events.Count >= 5);
            text.AppendJoin('\n', events);
        }

        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())));
    }

    private static void AssertFinite(double? figure) => Assert.True(figure is null || double.IsFinite(figure.Value));

    private static void AssertWellFormed(ChangeEvent change)
    {
        Assert.All([change.Before, change.After, change.Ratio, change.RatioLow, change.RatioHigh], AssertFinite);
        Assert.InRange(change.OpenedIndex, change.ChangeIndex, change.DetectedIndex);
        Assert.Equal(change.Status == EventStatus.Resolved, change.Reason is not null);
        Assert.Equal(change.Reason == ResolveReason.Returned, change.Length > 0);
        Assert.False(change.RatioLow > change.Ratio || change.RatioHigh < change.Ratio);
        Assert.False(change.Status == EventStatus.Firing && (change.Direction == ChangeDirection.Up ? change.Ratio < 1 : change.Ratio > 1));
    }
}
