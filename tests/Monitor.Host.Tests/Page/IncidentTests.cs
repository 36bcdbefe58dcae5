using System.Net;
using System.Text.RegularExpressions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Plots;
using Monitor.Host.Page.Site;
using Monitor.Sinks.Http;

namespace Monitor.Host.Tests.Page;

public sealed partial class IncidentTests : IDisposable
{
    private const string Name = "pump \"1\"\\a";

    private static readonly string Page = SeriesAddress.Page("plant", Name);

    private readonly TestSite site = new();
    private readonly SeriesHistory history = Samples.History(Samples.Step(900, 100));

    public IncidentTests() => site.Add(Name, history, Samples.Rise(900));

    [Fact]
    public async Task An_incident_has_the_severity_and_runbook_of_its_series_and_a_filled_in_silence()
    {
        var monitor = MonitorOptions.Read(YamlFile.Parse("{ name: plant, overrides: [{ series: pump*, severity: <grave>, runbook: 'https://me:s3cret@wiki/pumps#seal' }] }"));
        site.Alerts = new AlertSettings([monitor], new Uri("http://me:s3cret@alerts:9093/prefix/"));

        foreach (string page in new[] { await site.Text("/"), await site.Text(Page) })
        {
            Assert.Contains("&lt;grave&gt;", page, StringComparison.Ordinal);
            Assert.DoesNotContain("s3cret", page, StringComparison.Ordinal);
            Assert.Equal(
                ["https://wiki/pumps#seal", """http://alerts:9093/prefix/#/silences/new?filter={monitor="plant",series=~"pump [[:punct:]]1[[:punct:]][[:punct:]]a",kind="variance",direction="up",sigmawatch_escalation=""}"""],
                OutsideLink().Matches(page).Select(link => Uri.UnescapeDataString(WebUtility.HtmlDecode(link.Groups[1].Value))));
        }
    }

    [Fact]
    public async Task An_incident_shows_the_series_that_changed_with_it()
    {
        Assert.DoesNotContain("other series", await site.Text(Page), StringComparison.Ordinal);
        site.Add("long before", history, Samples.Rise(300));
        site.Add("just after", history, Samples.Rise(930));
        site.Add(Samples.HtmlName, history, Samples.Rise(300) with { OpenedTime = Samples.Rise(905).OpenedTime });
        site.Add("without times", history with { Times = null }, Samples.Rise(900) with { ChangeTime = null, OpenedTime = null, DetectedTime = null });

        string page = await site.Text(Page);

        Assert.Equal([Name, Samples.HtmlName, "just after"], RowName().Matches(page).Select(row => WebUtility.HtmlDecode(row.Groups[1].Value)));
        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
        Assert.Contains("with 2 other series", await site.Text("/"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Of_a_storm_only_the_nearest_are_drawn()
    {
        for (int i = 0; i < 50; i++)
        {
            site.Add($"{i}", history, Samples.Rise(949 - i));
        }

        string page = await site.Text(Page);

        Assert.Contains("50 other series", page, StringComparison.Ordinal);
        Assert.Equal([Name, "49", "48", "47", "46", "45", "44", "43"], RowName().Matches(page).Select(row => WebUtility.HtmlDecode(row.Groups[1].Value)));
    }

    [Fact]
    public void A_strip_has_a_bar_from_each_change_to_its_end_and_a_line_at_its_alarm()
    {
        var strip = new IncidentStrip(new TimeAxis(0, 1600, IsTime: false));
        strip.Add(Samples.Rise(400));
        strip.Add(Samples.Rise(400) with { Status = EventStatus.Resolved, DetectedIndex = 800 });
        strip.Add(Samples.Rise(1000) with { Status = EventStatus.Notice });
        strip.Add(Samples.Rise(1200));
        strip.End(null, 1400);

        Assert.Contains("d=\"M100,0H201V100H100zM300,0H351V100H300z\"", strip.ToShapes().ToString(), StringComparison.Ordinal);
        Assert.Contains("d=\"M102.5,0V100M302.5,0V100\"", strip.ToShapes().ToString(), StringComparison.Ordinal);
    }

    public void Dispose() => site.Dispose();

    [GeneratedRegex("href=\"(http[^\"]*)\"")]
    private static partial Regex OutsideLink();

    [GeneratedRegex("<span class=\"name\" title=\"([^\"]*)\"")]
    private static partial Regex RowName();
}
