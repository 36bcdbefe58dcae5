using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Monitor.Detectors.Streaming;
using Monitor.Host.Commands;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Page.Site;
using Monitor.Tests;

namespace Monitor.Host.Tests.Page;

/// <summary>What people see of the long memory.</summary>
public sealed partial class UsualRangeTests : IDisposable
{
    private const string Caveat = "can lie within this range";

    private static readonly ChangeEvent Novel = Samples.Rise(900) with { Detector = DetectorKinds.Memory, Explanation = "2.5 times the <roughest> hour", SdBefore = 1.1, SdAfter = 5.2 };

    private readonly TestSite site = new();

    public void Dispose() => site.Dispose();

    [Theory]
    [InlineData(2, true)]
    [InlineData(8, false)]
    public void The_spread_is_drawn_over_its_usual_range_and_an_incident_within_it_is_explained(double usualHigh, bool isBeyond)
    {
        string plots = SeriesPlots.All(Samples.PictureOf(Step(usualHigh), Novel)).ToString();

        var (spread, edge) = (Points(plots, "spread"), Points(plots, "usual-edge")[0].Y);
        Assert.True(spread[0].Y > edge);
        Assert.Equal(isBeyond, spread[^1].Y < edge);
        Assert.Equal(isBeyond, !plots.Contains(Caveat, StringComparison.Ordinal));
        Assert.DoesNotContain("Moving variance ratio", plots, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_spread_gives_finite_shapes()
    {
        double[] sizes = [0, double.Epsilon, 1e-9, 1, 1e300, double.PositiveInfinity, double.NaN];
        var pictures =
            from spread in sizes
            from low in sizes[..4]
            from high in sizes
            select Samples.PictureOf(Samples.History(Samples.Step(30, 0)) with { Spread = new([.. Enumerable.Repeat(spread, 30)], low, high) });

        Assert.All(pictures, picture => Assert.DoesNotMatch("NaN|Infinity|∞", $"{SeriesPlots.All(picture)}"));
    }

    [Fact]
    public async Task A_report_keeps_the_range_that_held_before_it_was_widened()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.txt", string.Join('\n', Samples.Step(6000, 6000).Select(value => value.ToString("F4", CultureInfo.InvariantCulture))));
        await CommandLine.RunAsync(["replay", file, "--report", folder.PathOf("r.html")], TextWriter.Null, TextWriter.Null);

        string report = await File.ReadAllTextAsync(folder.PathOf("r.html"), TestContext.Current.CancellationToken);

        string ofSpread = report[..report.IndexOf("<b>Tails</b>", StringComparison.Ordinal)];
        var (spread, edge) = (Points(ofSpread, "spread dense"), Points(ofSpread, "usual-edge"));
        double middling = spread.Where(point => point.X > 520).Average(point => point.Y);
        Assert.True(edge.Last(point => point.X < 600).Y > middling && middling > edge[^1].Y);
        Assert.Contains("any change of regime pages", report, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_restless_series_says_so_and_its_incident_says_why_it_is_news()
    {
        site.Add("pump", Step(2), Novel, isRestless: true);
        site.Add("steady", Step(8), isRestless: false);
        site.Add("young", Samples.History([]));

        string page = await site.Text("/series?monitor=plant&series=pump");

        Assert.All(["2.5 times the &lt;roughest&gt; hour.", "1.1 → 5.2", "usually 0.5 to 2", ">restless<"], text => Assert.Contains(text, page, StringComparison.Ordinal));
        Assert.DoesNotMatch("25×|of each regime|Blockwise p", page);
        Assert.Matches("(?s)&lt;roughest&gt;.*>restless<.*>steady<", await site.Text("/"));
        Assert.Equal([true, false, null], (await site.Json("/api/v1/series"))["items"]!.AsArray().Select(series => (bool?)series!["restless"]));
    }

    [Fact]
    public void An_incident_that_is_over_keeps_the_figures_that_paged()
    {
        var faded = Novel with { Status = EventStatus.Resolved, Reason = ResolveReason.Returned, Length = 50, Explanation = "1 times the roughest hour" };

        Assert.Matches("2.5 times.*back to normal after 50 values", EpisodeTable.Of(Episode.From([faded, Novel])).ToString());
        Assert.Equal(25, Episode.From([Samples.Rise(900), faded with { Explanation = null, Ratio = 1.2, RatioLow = 0.3 }])[0].Latest.Ratio);
    }

    [Fact]
    public void Plain_deviations_that_would_deny_the_change_give_way_to_those_of_the_noise() =>
        Assert.Equal("noise σ 1 → 5", ChangeText.Levels(Novel with { SdBefore = 40, SdAfter = 12 }));

    [Fact]
    public async Task A_silence_is_measured_in_time()
    {
        site.Add("pump", Step(2), Samples.Rise(999) with { Kind = ChangeKind.Silent, Direction = null, OpenedIndex = 999, OpenedTime = Samples.Start.AddSeconds(999 + 600) });

        Assert.Matches("(?s)verdict silent.*stopped reporting.*after 10 minutes", await site.Text("/series?monitor=plant&series=pump"));
    }

    [Theory]
    [InlineData("name: plant", true)]
    [InlineData("{ name: plant, overrides: [{ series: meter, transform: none }] }", false)]
    public async Task A_counter_gets_a_hint_unless_its_transform_was_chosen(string monitor, bool isHinted)
    {
        site.Alerts = new AlertSettings([MonitorOptions.Read(YamlFile.Parse(monitor))], null);
        site.Add("meter", Samples.History([.. Samples.Step(500, 0).Select((noise, i) => (20 * i) + Math.Round(noise))]));

        Assert.Equal(isHinted, (await site.Text("/series?monitor=plant&series=meter")).Contains("<code>transform: rate</code>", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_series_that_wanders_among_many_that_do_not_is_not_taken_for_a_price()
    {
        double level = 1000;
        site.Add("a", Samples.History([.. Samples.Step(1000, 0).Select(step => level += step)]));
        Assert.Contains("transform: log-return", await site.Text("/series?monitor=plant&series=a"), StringComparison.Ordinal);

        Array.ForEach(["b", "c"], name => site.Add(name, Step(8)));

        Assert.DoesNotContain("transform: log-return", await site.Text("/series?monitor=plant&series=a"), StringComparison.Ordinal);
    }

    private static SeriesHistory Step(double usualHigh) =>
        Samples.History(Samples.Step(900, 100)) with { Spread = new([.. Enumerable.Range(0, 1000).Select(i => i < 80 ? double.NaN : i < 920 ? 1 : 5)], 0.5, usualHigh) };

    private static (double X, double Y)[] Points(string html, string style) =>
    [
        .. from path in Path().Matches(html).Select(match => XElement.Parse($"{match.Value}</path>"))
           where path.Attribute("class")!.Value == style
           from pair in path.Attribute("d")!.Value.Trim('M', 'z').Split(' ', ',').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).Chunk(2)
           select (pair[0], pair[1]),
    ];

    [GeneratedRegex("<path class=\"(spread|usual)[^>]*>")]
    private static partial Regex Path();
}
