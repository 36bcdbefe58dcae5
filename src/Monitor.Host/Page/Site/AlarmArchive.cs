using Microsoft.Extensions.Hosting;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>
/// The values around the latest alarms. A fast series has pushed its change out of the detector's history
/// by the time the person who was paged opens the link.
/// </summary>
internal sealed class AlarmArchive(IFleet fleet, TimeProvider time) : BackgroundService
{
    // About 13 KB each, and 32 KB at most.
    public const int MostKept = 500;

    private const int ValuesBefore = 500;
    private const int ValuesAfter = 300;

    // What a second look must leave of the old regime.
    private const int FewestBefore = 150;

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Copy> copies = [];
    private long round;

    public SeriesHistory? Around(AlertEvent alert)
    {
        lock (gate)
        {
            return copies.GetValueOrDefault(alert.Incident)?.Values;
        }
    }

    /// <summary>Copies the values of new alarms, and adds to the unfinished copies at doubling intervals.</summary>
    public void Look()
    {
        round++;
        foreach (var alert in fleet.RecentEvents().Where(alert => alert.Change.Status == EventStatus.Firing).Reverse())
        {
            lock (gate)
            {
                if (copies.TryAdd(alert.Incident, new Copy(alert, round)) && copies.Count > MostKept)
                {
                    copies.RemoveAt(0);
                }
            }
        }

        foreach (var copy in copies.Values.Where(copy => copy.NextRound == round))
        {
            copy.NextRound = Extend(copy) ? (2 * round) - copy.FirstRound + 1 : 0;
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(LookEvery, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            Look();
        }
    }

    private static T[] Part<T>(IReadOnlyList<T> all, long first, long end) => [.. all.Take((int)first..(int)end)];

    // False when a later look can add nothing.
    private bool Extend(Copy copy)
    {
        var (monitor, series, change) = copy.Alarm;
        if (fleet.Find(monitor, series)?.History is not { } held || held.FirstIndex + held.Values.Count <= change.OpenedIndex
            || held.FirstIndex >= change.ChangeIndex || held.FirstIndex > Math.Max(copy.Values?.FirstIndex ?? long.MaxValue, change.ChangeIndex - FewestBefore))
        {
            return false;
        }

        long first = Math.Max(0, change.ChangeIndex - ValuesBefore - held.FirstIndex), end = change.OpenedIndex + ValuesAfter - held.FirstIndex;
        copy.Values = new SeriesHistory(held.FirstIndex + first, Part(held.Values, first, end), held.Times is { } times ? Part(times, first, end) : null);
        return held.Values.Count < end;
    }

    private sealed record Copy(AlertEvent Alarm, long FirstRound)
    {
        public long NextRound { get; set; } = FirstRound;

        public SeriesHistory? Values { get; set; }
    }
}
