using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Plots;

/// <summary>What the plots of one series show.</summary>
internal sealed record Picture(Trace Trace, Transform Transform, IReadOnlyList<Regime> Regimes, IReadOnlyList<Mark> Marks)
{
    // Fewer values give too rough a variance to divide by.
    private const int ShortestBaseline = 20;

    /// <summary>The first index in view.</summary>
    public long From { get; init; } = Trace.FirstIndex;

    /// <summary>The regimes are a test's segments, whose variances are its result.</summary>
    public bool IsSegmented { get; init; }

    /// <summary>Its spread changes as a habit, so what lies between two incidents is no one regime.</summary>
    public bool IsRestless { get; init; }

    /// <summary>Each value has the usual range of its own time. A live series knows only the present one.</summary>
    public bool KnowsPastRange { get; init; }

    /// <summary>The values are the contrasts between the parts of each subgroup.</summary>
    public bool IsOfContrasts { get; init; }

    public long End => Trace.EndIndex;

    /// <summary>A watched series. The baseline of a stretch within an incident is the calm stretch before it.</summary>
    public static Picture OfEpisodes(Trace trace, Transform transform, IReadOnlyList<Episode> episodes)
    {
        List<Regime> regimes = [];
        double? calm = null;
        foreach (var (start, end) in Stretches(trace, episodes.SelectMany(episode => new[] { episode.Start, episode.End })))
        {
            var moments = trace.Within(start, end);
            var within = episodes.LastOrDefault(episode => episode.Start <= start && start < episode.End)?.Latest;
            if (within is null && moments.Count >= ShortestBaseline)
            {
                calm = moments.Variance;
            }

            regimes.Add(new Regime(start, end, moments, calm ?? (within?.Kind == ChangeKind.Variance ? within.Before : null) ?? moments.Variance)
            {
                Tone = within is null ? null : ChangeText.ToneOf(within),
            });
        }

        return new Picture(trace, transform, regimes, [.. episodes.Select(MarkOf)]);
    }

    /// <summary>A tested series. The baseline is its first segment that varies.</summary>
    public static Picture OfChangePoints(Trace trace, Transform transform, IReadOnlyList<(long Index, DateTime? Time)> changes)
    {
        var segments = Stretches(trace, changes.Select(change => change.Index)).Select(part => (part.Start, part.End, Moments: trace.Within(part.Start, part.End))).ToList();
        double baseline = segments.Select(segment => segment.Moments.Variance).FirstOrDefault(variance => variance > 0);
        return new Picture(
            trace,
            transform,
            [.. segments.Select(segment => new Regime(segment.Start, segment.End, segment.Moments, baseline))],
            [.. changes.Select(change => new Mark(change.Index, change.Index, [], Tone.Plain, $"Change at {Parts.Place(change.Time, change.Index)}"))])
        {
            IsSegmented = changes.Count > 0,
        };
    }

    /// <summary>The same with the exact standard deviation of each regime, where that is known.</summary>
    public Picture WithDeviations(IReadOnlyList<double?> deviations)
    {
        var exact = Regimes.Zip(deviations, (regime, deviation) => deviation is { } known and < Trace.Largest
            ? regime with { Moments = regime.Moments with { Count = regime.End - regime.Start, M2 = known * known * (regime.End - regime.Start - 1) }, IsExact = true }
            : regime).ToList();
        double baseline = exact.Select(regime => regime.Moments.Variance).FirstOrDefault(variance => variance > 0);
        return this with { Regimes = exact.ConvertAll(regime => regime with { Baseline = baseline }) };
    }

    public Picture Last(long count) => this with { From = Math.Max(Trace.FirstIndex, End - count) };

    /// <summary>The view in which a change is plain to see: three parts before it to one part after.</summary>
    public Picture Around(long changeIndex) => Last(Math.Max(200, 4 * (End - changeIndex)));

    private static Mark MarkOf(Episode episode) => new(
        episode.Start,
        episode.End,
        episode.IsNotice ? [] : [episode.Alarm, .. episode.Updates.Select(update => update.DetectedIndex)],
        ChangeText.ToneOf(episode.Latest),
        $"{ChangeText.Headline(episode.Latest)} from {Parts.Place(episode.Latest.ChangeTime, episode.Start)}");

    private static IEnumerable<(long Start, long End)> Stretches(Trace trace, IEnumerable<long> cuts)
    {
        long[] edges = [.. cuts.Where(cut => cut > trace.FirstIndex && cut < trace.EndIndex).Append(trace.FirstIndex).Append(trace.EndIndex).Distinct().Order()];
        return edges.Zip(edges.Skip(1));
    }
}

/// <summary>A stretch between changes, and the variance that its moving ratio is measured against.</summary>
internal sealed record Regime(long Start, long End, Moments Moments, double Baseline)
{
    /// <summary>That of the incident it lies in.</summary>
    public Tone? Tone { get; init; }

    /// <summary>Its variance is that of its own values, and not of the bins that they lie in.</summary>
    public bool IsExact { get; init; }
}

/// <summary>A change, how long it lasted and where it raised the alarm and its updates.</summary>
internal sealed record Mark(long Start, long End, IReadOnlyList<long> Alarms, Tone Tone, string Title);
