using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Reports;

/// <summary>What a replay's report keeps of one series.</summary>
/// <param name="name">Its name.</param>
/// <param name="transform">What the detector makes of its values.</param>
/// <param name="trace">Its analysed values so far.</param>
/// <param name="previous">Its latest value before the transform, or NaN.</param>
internal sealed class ReplayedSeries(string name, Transform transform, Trace trace, double previous)
{
    private const int MostEvents = 1000;

    private readonly List<ChangeEvent> events = [];
    private readonly CloseUps closeUps = new();
    private long incidents;
    private bool eventsLeftOut;

    public bool HasEvents => events.Count > 0;

    public bool HasIncidents => incidents > 0;

    public void Add(double value, DateTime? time)
    {
        double analysed = transform switch { Transform.Diff => value - previous, Transform.LogReturn => Math.Log(value / previous), _ => value };
        previous = value;
        if (!double.IsNaN(analysed))
        {
            trace.Add(analysed, time);
            closeUps.Add(analysed, time);
        }
    }

    public void Add(ChangeEvent change, Func<SeriesHistory?> history)
    {
        closeUps.Add(change, history);
        incidents += change.Status == EventStatus.Firing ? 1 : 0;

        // Past the limit an incident that is shown still gets its end.
        if (events.Count < MostEvents || (change.Status == EventStatus.Resolved && events.Exists(kept => kept.OpenedIndex == change.OpenedIndex)))
        {
            events.Add(change);
        }
        else
        {
            eventsLeftOut = true;
        }
    }

    public (string Name, string Finding, Html Body) ToSection()
    {
        var episodes = Episode.From(events);
        string finding = $"{(HasIncidents ? Parts.Count(incidents, "incident") : "No incident")} in {Parts.Count(trace.EndIndex, "value")}";
        return (name, finding, Html.Of($"""
            <div class="card">{Parts.Facts([Parts.Fact("Finding", finding), .. Highlights(episodes)])}</div>
            <div class="card">{SeriesPlots.All(Picture.OfEpisodes(trace, transform, episodes))}</div>
            {(HasIncidents && trace.Width > 1 ? Html.Of($"""<div class="card close-ups">{closeUps.Largest.Select(CloseUp)}</div>""") : Html.None)}
            {(HasEvents ? EpisodeTable.Of(episodes) : Html.None)}
            {(eventsLeftOut ? Parts.Note($"Only the first {Parts.Count(MostEvents, "event")} are shown.") : Html.None)}
            {(trace.FirstIndex > 0 ? Parts.Note($"The first {Parts.Count(trace.FirstIndex, "value")} are not drawn.") : Html.None)}
            """));
    }

    private static IEnumerable<Html> Highlights(IReadOnlyList<Episode> episodes)
    {
        var incidents = episodes.Where(episode => !episode.IsNotice).Select(episode => episode.Latest).ToList();
        var largest = incidents.Where(change => change.Ratio is not null).MaxBy(CloseUps.Size);
        if (incidents.Count > 1 && largest is not null)
        {
            yield return Highlight("Largest", largest);
        }

        if (incidents.Count > 0)
        {
            yield return Highlight("Latest", incidents[^1]);
        }
    }

    private static Html Highlight(string title, ChangeEvent change) => Parts.Fact(
        title,
        Html.Of($"""<strong class="{Spelling.Of(ChangeText.ToneOf(change))}">{ChangeText.Headline(change)}</strong>"""),
        $"from {Parts.Place(change.ChangeTime, change.ChangeIndex)}, {ChangeText.Levels(change)}");

    private Html CloseUp((ChangeEvent Change, Trace Trace) closeUp) => SeriesPlots.CloseUp(
        Picture.OfEpisodes(closeUp.Trace, transform, [new Episode(closeUp.Change)]),
        $"{ChangeText.Headline(closeUp.Change)} from {Parts.Place(closeUp.Change.ChangeTime, closeUp.Change.ChangeIndex)}");
}
