using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Page.Tuning;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Reports;

/// <summary>What a replay's report keeps of one series. The values come from its detector's history, so they are exactly those that were analysed.</summary>
internal sealed class ReplayedSeries(SeriesScore score, DetectionSettings settings, TimeAxis axis)
{
    private const int MostEvents = 1000;

    // Copies are far fewer values apart than a detector holds, and each gives one step of the usual range.
    private const int MostBetweenCopies = 256;
    private const int FewestBetweenCopies = 16;
    private const int StepsOfRange = 300;

    // A longer table is folded away.
    private const int MostRowsOpen = 12;

    private readonly List<ChangeEvent> events = [];
    private readonly CloseUps closeUps = new();
    private readonly Trace trace = new();
    private readonly long copyEvery = Math.Clamp(score.Values / StepsOfRange, FewestBetweenCopies, MostBetweenCopies);
    private readonly ChartHistory charts = new();
    private TrackedSeries? tracked;
    private (SpreadHistory? Spread, SpreadHistory? Tails) lastCopied;
    private long earlierValues;
    private int uncopied;
    private bool eventsLeftOut;

    public SeriesScore Score => score;

    public IncidentStrip Strip { get; } = new(axis);

    /// <summary>At the end of the replay.</summary>
    private bool? IsRestless => tracked?.Detector.Status.IsRestless;

    /// <summary>A series that was forgotten and comes back has a new detector, whose values are drawn after the old one's. Those from a snapshot are not drawn.</summary>
    public void Begin(TrackedSeries next)
    {
        CopyValues();
        (tracked, earlierValues, lastCopied) = (next, trace.EndIndex - next.Detector.Status.Count, default);
    }

    public void CountValue()
    {
        charts.Follow(tracked!.Subgroups, earlierValues);
        if (++uncopied == copyEvery)
        {
            CopyValues();
        }
    }

    public void Add(ChangeEvent raised)
    {
        var change = raised with
        {
            ChangeIndex = Math.Max(0, raised.ChangeIndex + earlierValues),
            OpenedIndex = Math.Max(0, raised.OpenedIndex + earlierValues),
            DetectedIndex = raised.DetectedIndex + earlierValues,
        };
        Strip.Add(change);
        closeUps.Add(change, CopyValues);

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

    public void End()
    {
        CopyValues();
        Strip.End(trace.LastTime, trace.EndIndex);
    }

    public NoisySeries ToNoisy() => new(score, settings, Incidents(), [.. MustStillPage(Incidents())]);

    /// <param name="trials">The overrides that were tried on it.</param>
    public Html ToBody(Html trials)
    {
        var episodes = Episode.From(events);
        var picture = PictureOf(trace, episodes);
        string values = Parts.Count(trace.EndIndex, "value");
        string finding = !score.WasJudged ? $"Not judged: still warming up after {values}"
            : $"{(score.Pages > 0 ? Parts.Count(score.Pages, "incident") : "No incident")} in {values}";
        var table = Html.Of($"""
            <details{(episodes.Count <= MostRowsOpen ? " open" : "")}><summary>{Parts.Count(episodes.Count, "change")}</summary>{EpisodeTable.Of(episodes)}</details>
            """);
        return Html.Of($"""
            <div class="card">{Parts.Facts([Parts.Fact("Finding", finding, score.Pages > 0 ? $"{Parts.Share(score.ShareInIncident)} of the time in one" : null), HabitText.Fact(IsRestless), .. Highlights()])}</div>
            {ControlPlots.Of(charts.Extend(tracked?.Chart), picture.Marks)}
            <div class="card">{SeriesPlots.All(picture)}</div>
            {(score.Pages > 0 && trace.Width > 1 ? Html.Of($"""<div class="card close-ups">{closeUps.Largest.Select(CloseUp)}</div>""") : Html.None)}
            {(score.Pages > 1 && !OverrideTrials.CanBeNamed(score.Name) ? Parts.Note("No override was tried, since no pattern matches this name alone.") : trials)}
            {(events.Count > 0 ? table : Html.None)}
            {(eventsLeftOut ? Parts.Note($"Only the first {Parts.Count(MostEvents, "event")} are shown.") : Html.None)}
            """);
    }

    private static ChangeEvent? Largest(List<ChangeEvent> incidents) => incidents.Where(change => change.Ratio is not null).MaxBy(CloseUps.Size);

    // A flatline or a silence has no ratio to compare, so the longest of each such kind counts beside the largest change.
    private static IEnumerable<ChangeEvent> MustStillPage(List<ChangeEvent> incidents) => incidents
        .Where(change => !Trial.IsOfSpread(change))
        .GroupBy(change => change.Kind, (_, ofKind) => ofKind.MaxBy(change => change.Status == EventStatus.Resolved ? change.DetectedIndex - change.ChangeIndex : long.MaxValue))
        .Append(Largest([.. incidents.Where(Trial.IsOfSpread)]))
        .OfType<ChangeEvent>();

    private static Html Highlight(string title, ChangeEvent change) => Parts.Fact(
        title,
        Html.Of($"""<strong class="{Spelling.Of(ChangeText.ToneOf(change))}">{ChangeText.Headline(change)}</strong>"""),
        $"from {Parts.Place(change.ChangeTime, change.ChangeIndex)}, {ChangeText.Size(change)}");

    private List<ChangeEvent> Incidents() => [.. Episode.From(events).Where(episode => !episode.IsNotice).Select(episode => episode.Latest)];

    private IEnumerable<Html> Highlights()
    {
        var incidents = Incidents();
        if (incidents.Count > 1 && Largest(incidents) is { } largest)
        {
            yield return Highlight("Largest", largest);
        }

        if (incidents.Count > 0)
        {
            yield return Highlight("Latest", incidents[^1]);
        }
    }

    private SeriesHistory? CopyValues()
    {
        uncopied = 0;
        if (tracked?.Detector.GetHistory() is not { } held)
        {
            return null;
        }

        held = held with { FirstIndex = held.FirstIndex + earlierValues };
        for (int i = (int)(trace.EndIndex - held.FirstIndex); i < held.Values.Count; i++)
        {
            trace.Add(held.Values[i], held.Times?[i], SpreadReading.Of(held.Spread, i, earlier: lastCopied.Spread), SpreadReading.Of(held.Tails, i, earlier: lastCopied.Tails));
            closeUps.Add(held.Values[i], held.Times?[i]);
        }

        lastCopied = (held.Spread, held.Tails);
        return held;
    }

    private Picture PictureOf(Trace values, IReadOnlyList<Episode> episodes) =>
        Picture.OfEpisodes(values, settings.Transform, episodes) with { IsRestless = IsRestless == true, KnowsPastRange = true, IsOfContrasts = tracked?.Subgroups is not null };

    private Html CloseUp((ChangeEvent Change, Trace Trace) closeUp) => SeriesPlots.CloseUp(
        PictureOf(closeUp.Trace, [new Episode(closeUp.Change)]),
        $"{ChangeText.Headline(closeUp.Change)} from {Parts.Place(closeUp.Change.ChangeTime, closeUp.Change.ChangeIndex)}");
}
