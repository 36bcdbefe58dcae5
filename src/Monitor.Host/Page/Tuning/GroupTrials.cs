using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Tuning;

/// <summary>A group of all series that would have saved pages.</summary>
/// <param name="Within">Its setting.</param>
/// <param name="Tally">The upsets that it would have had.</param>
internal sealed record GroupAdvice(TimeSpan Within, UpsetTally Tally)
{
    public string Yaml => $"groups: [{{ name: all, series: \"*\", within: {Durations.Format(Within)} }}]";
}

/// <summary>Tries <c>groups</c> on a monitor that has none, to see whether its series page together.</summary>
internal sealed class GroupTrials
{
    private const int MostEvents = 100_000;

    // A page follows its change by a few values for a crash, and by up to a hundred for a slow fault.
    private const int FewestValues = 2;
    private const int MostValues = 100;

    private const double LeastShareSaved = 0.1;
    private const int FewestSaved = 3;

    // A wider window always saves more, but also hides more, so a narrower one wins if it comes this close.
    private const double NearTheBest = 0.8;

    // Pages that merely fall close together by chance are only about twice as dense as the others.
    private const double LeastDensity = 5;

    // Four days span a weekend. Trouble that comes later than that is news to whoever is on call.
    private static readonly TimeSpan[] Windows =
        [.. "1s 5s 15s 1m 5m 15m 1h 4h 12h 1d 4d".Split(' ').Select(text => Durations.Parse(text)!.Value)];

    private readonly List<AlertEvent> events = [];

    public void Add(AlertEvent alert)
    {
        if (alert.Change.Status != EventStatus.Notice && events.Count < MostEvents)
        {
            events.Add(alert);
        }
    }

    /// <param name="pace">The usual time between two values of a series.</param>
    /// <param name="watched">The length of the replay.</param>
    public GroupAdvice? Best(TimeSpan pace, TimeSpan watched)
    {
        int pages = events.Count(alert => alert.Change.Status == EventStatus.Firing);
        if (pages <= FewestSaved)
        {
            return null;
        }

        var helpful = Windows.Where(within => within >= FewestValues * pace && within <= MostValues * pace).Select(Try)
            .Where(advice => advice.Tally.Saved >= Math.Max(FewestSaved, LeastShareSaved * pages) && IsNoChance(advice, pages, watched.Ticks)).ToList();
        return helpful.Find(advice => advice.Tally.Saved >= NearTheBest * helpful.Max(other => other.Tally.Saved));
    }

    private GroupAdvice Try(TimeSpan within)
    {
        var group = new SeriesGroup("all", GroupRule.DefaultAtLeast, within);
        var tally = new UpsetTally(_ => group);
        events.ForEach(alert => tally.Add(alert));
        tally.Finish();
        return new GroupAdvice(within, tally);
    }

    private static bool IsNoChance(GroupAdvice advice, int pages, double watched)
    {
        double inUpsets = advice.Tally.Upsets.Sum(upset => (double)(upset.Paging + advice.Within).Ticks);
        long alone = pages - advice.Tally.Members;
        return 2 * inUpsets <= watched && advice.Tally.Members / inUpsets >= LeastDensity * alone / (watched - inUpsets);
    }
}
