using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Series as layout 3 saved them in the middle of an incident, and the sections of layout 4.</summary>
public class LayoutTests
{
    [Theory]
    [InlineData("storm", ChangeKind.Variance, true)]
    [InlineData("spikes", ChangeKind.Kurtosis, false)]
    [InlineData("level", ChangeKind.Level, false)]
    [InlineData("restless", ChangeKind.Variance, true)]
    public void An_incident_of_layout_3_goes_on_to_its_end_and_nothing_pages_until_there_is_trouble(string name, ChangeKind kind, bool isRestless)
    {
        var (settings, values) = Scenario(name);
        var detector = Feed.Restored(File.ReadAllBytes(Repository.PathOf($"tests/Monitor.Detectors.Tests/Streaming/Samples/layout-3-{name}.bin")), settings);
        var open = Assert.Single(detector.OpenIncidents);
        Assert.Equal((kind, isRestless), (open.Kind, detector.Status.IsRestless));
        Assert.Equal(values[4000..6000], detector.GetHistory().Values);
        Assert.NotNull(detector.Status.KurtosisPValue);

        var end = Assert.Single(detector.Take(values[6000..12_000]), e => e.Status is EventStatus.Firing or EventStatus.Resolved);
        Assert.Equal((EventStatus.Resolved, open.OpenedIndex), (end.Status, end.OpenedIndex));
        Assert.Contains(detector.Take(values[12_000..]).Pages(), page => page is { Kind: ChangeKind.Variance, Direction: ChangeDirection.Up });
    }

    [Fact]
    public void Sections_are_found_by_name_in_any_order_and_unknown_ones_are_passed_over()
    {
        using var stream = new MemoryStream();
        using (var writing = new StateCodec())
        {
            foreach (var (name, number) in new[] { ("first", 1), ("unknown", 2), ("last", 3) })
            {
                writing.Enter(name);
                writing.Pass(number);
                writing.Leave();
            }

            writing.WriteTo(new BinaryWriter(stream));
        }

        stream.Position = 0;
        using var reading = new StateCodec(new BinaryReader(stream));
        int? Read(string name)
        {
            if (!reading.Enter(name))
            {
                return null;
            }

            var number = reading.Pass(0);
            Assert.Throws<InvalidDataException>(() => reading.Pass(0));
            reading.Leave();
            return number;
        }

        Assert.Equal([3, null, 1], [Read("last"), Read("absent"), Read("first")]);
    }

    [Fact]
    public void A_watcher_without_a_section_starts_from_the_retained_values()
    {
        var detector = new SeriesDetector(Feed.WithoutMemory);
        detector.Take(Feed.Stretches((3000, 4)));
        var history = Feed.Restored(detector.Saved(), new()).GetHistory();
        Assert.InRange(history.Spread!.UsualHigh, 4, 6.5);
        Assert.NotNull(history.Tails);
    }

    /// <summary>The samples hold the first 6,000 values of these, without times.</summary>
    private static (DetectionSettings Settings, double[] Values) Scenario(string name)
    {
        var random = new Random(1);
        double Noise() => Math.Round(Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6, 2);
        double[] Values(Func<int, double, double> shape) => [.. Enumerable.Range(0, 12_300).Select(index => shape(index, (index < 12_000 ? 1 : 12) * Noise()))];
        return name switch
        {
            "storm" => (new() { Profile = Profile.Returns }, Values((index, noise) => noise * (1 + (index / 60 % 2)) * (index is >= 5900 and < 6050 ? 8 : 1))),
            "spikes" => (new(), Values((index, noise) => index is >= 5000 and < 6050 && index % 150 == 0 ? noise + 20 : noise)),
            "level" => (new() { Paging = new() { Kinds = [ChangeKind.Level, ChangeKind.Variance] } }, Values((index, noise) => index is >= 5800 and < 6050 ? noise + 9 : noise)),
            _ => (new(), Values((index, noise) => noise * (index / 300 % 2 == 0 ? 4 : 1) * (index is >= 5450 and < 6050 ? 9 : 1))),
        };
    }
}
