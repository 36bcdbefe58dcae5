using System.Globalization;
using System.Xml.Linq;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Plots;

namespace Monitor.Host.Tests.Page;

public sealed class PlotTests
{
    private static readonly SeriesHistory StepAt1500 = Samples.History(Samples.Step(1500, 500));

    [Fact]
    public void The_change_and_the_alarm_are_drawn_where_they_happened()
    {
        var values = Draw(Samples.PictureOf(StepAt1500, Samples.Rise(1500))).Descendants("figure").First();

        Assert.Equal(750, Points(values, "change up").Single()[0].X);
        Assert.Equal(754.5, Points(values, "alarm up").Single()[0].X);
        double[] bands = [.. Points(values, "band").Concat(Points(values, "band up")).Select(band => band.Max(point => point.Y) - band.Min(point => point.Y))];
        Assert.Equal(2, bands.Length);
        Assert.InRange(bands[1] / bands[0], 4.5, 5.5);
    }

    [Fact]
    public void An_update_is_drawn_once_beside_its_alarm()
    {
        var update = Samples.Rise(1500) with { Status = EventStatus.Updated, DetectedIndex = 1800 };
        var values = Draw(Samples.PictureOf(StepAt1500, update, Samples.Rise(1500), update)).Descendants("figure").First();

        Assert.Equal([754.5, 900], Points(values, "alarm up").Select(line => line[0].X).Order());
    }

    [Fact]
    public void Many_change_points_are_ticks_and_each_segment_has_its_variance_drawn()
    {
        var figures = Draw(Picture.OfChangePoints(Trace.Of(StepAt1500), Transform.None, [.. Enumerable.Range(1, 19).Select(i => (100L * i, (DateTime?)null))]))
            .Descendants("figure").ToList();

        Assert.Equal(19, Points(figures[0], "change plain").Count(line => Math.Abs(line[1].Y - line[0].Y) < 15));
        double[] heights = [.. Points(figures[1], "step").Select(step => -step[0].Y)];
        Assert.Equal(20, heights.Length);
        Assert.True(heights[15..].Min() > heights[..15].Max());
    }

    [Fact]
    public void The_moving_ratio_keeps_the_old_baseline_until_the_change_is_accepted()
    {
        var accepted = Samples.Rise(1500) with { Status = EventStatus.Resolved, Reason = ResolveReason.Accepted, DetectedIndex = 1799 };
        var ratios = Curves.MovingRatio(Samples.PictureOf(StepAt1500, Samples.Rise(1500), accepted)).ToList();
        double Mean(int from, int to) => ratios.Where(point => point.Index >= from && point.Index < to).Average(point => point.Ratio);

        Assert.InRange(Mean(0, 1500), 0.9, 1.1);
        Assert.InRange(Mean(1550, 1800), 18, 32);
        Assert.InRange(Mean(1850, 2000), 0.8, 1.2);
    }

    [Fact]
    public void A_change_older_than_the_history_takes_its_baseline_from_the_event()
    {
        var picture = Samples.PictureOf(Samples.History(Samples.Step(0, 500), firstIndex: 9000), Samples.Rise(100));

        Assert.InRange(Curves.MovingRatio(picture).Average(point => point.Ratio), 20, 30);
    }

    [Fact]
    public void Blocks_cover_the_view_and_show_the_step()
    {
        var blocks = Curves.Blocks(Samples.PictureOf(StepAt1500).Last(1000));

        Assert.Equal(Enumerable.Range(10, 10).Select(block => block * 100L), blocks.Select(block => block.Start));
        Assert.All(blocks, block => Assert.InRange(block.Moments.Variance / (block.Start < 1500 ? 1 : 25), 0.6, 1.5));
    }

    [Theory]
    [InlineData(1, "300 03:05, 600 03:10, 900 03:15, 1200 03:20, 1500 03:25, 1800 03:30")]
    [InlineData(86_400, "305 2027, 670 2028, 1036 2029, 1401 2030, 1766 2031")]
    [InlineData(0, "0 0, 500 500, 1000 1,000, 1500 1,500")]
    public void The_axis_is_labelled_at_round_times(int secondsApart, string expected)
    {
        var history = StepAt1500 with { Times = [.. Enumerable.Range(0, 2000).Select(i => Samples.Start.AddSeconds((long)i * secondsApart))] };

        Assert.Equal(expected, string.Join(", ", TimeTicks.Of(Samples.PictureOf(history)).Select(tick => $"{tick.Index} {tick.Label}")));
    }

    [Fact]
    public void Small_movements_around_a_large_level_are_drawn_from_that_level()
    {
        var values = Draw(Samples.PictureOf(Samples.History([.. Samples.Step(500, 0).Select(value => 1e9 + value)]))).Descendants("figure").First();

        Assert.Contains("minus 1000000000", values.Element("figcaption")!.Value, StringComparison.Ordinal);
        Assert.Contains("2", values.Descendants("text").Select(text => text.Value));
    }

    [Fact]
    public void Any_finite_values_and_any_times_give_finite_shapes()
    {
        long[] spacings = [0, 1, TimeSpan.TicksPerHour, -TimeSpan.TicksPerDay, DateTime.MaxValue.Ticks / 301];
        var random = new Random(1);
        var pictures =
            from level in new[] { 0, 1, -1e15, 1e300, -double.MaxValue }
            from scale in new[] { 0, double.Epsilon, 1e-280, 1e-160, 1e-9, 1, 1e80, 1e290 }
            from count in new[] { 0, 1, 2, 3, 11, 300 }
            let spacing = spacings[random.Next(spacings.Length)]
            let times = Enumerable.Range(0, count).Select(i => (spacing < 0 ? DateTime.MaxValue : DateTime.MinValue).AddTicks(i * spacing))
            let values = Samples.Step(count, 0).Select(value => level + (scale * value))
            select Samples.PictureOf(new SeriesHistory(0, [.. values], [.. times]), Samples.Rise(random.Next(count + 1)));

        Assert.All(pictures, picture => Assert.DoesNotMatch("NaN|Infinity|∞", $"{SeriesPlots.All(picture)}{SeriesPlots.Thumbnail(picture)}"));
    }

    private static XElement Draw(Picture picture) => XElement.Parse(SeriesPlots.All(picture).ToString());

    private static IEnumerable<(double X, double Y)[]> Points(XElement figure, string style) =>
        from path in figure.Descendants("path")
        where path.Attribute("class")!.Value == style
        select path.Attribute("d")!.Value.Trim('M', 'z').Split(' ', ',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))
            .Chunk(2).Select(pair => (pair[0], pair[1])).ToArray();
}
