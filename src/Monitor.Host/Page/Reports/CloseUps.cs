using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Plots;

namespace Monitor.Host.Page.Reports;

/// <summary>Every value around the start of a series' largest incidents, which the plot of a long replay is too coarse to show.</summary>
internal sealed class CloseUps
{
    private const int MostShown = 4;
    private const int ValuesAround = 100;

    private readonly List<CloseUp> kept = [];

    /// <summary>The largest, in the order of their alarms.</summary>
    public IEnumerable<(ChangeEvent Change, Trace Trace)> Largest => kept
        .OrderByDescending(closeUp => Size(closeUp.Change)).Take(MostShown)
        .OrderBy(closeUp => closeUp.Change.OpenedIndex).Select(closeUp => (closeUp.Change, closeUp.Trace));

    /// <summary>
    /// How plainly a change shows in a close-up: the normal log-likelihood ratio of the values that its figures rest on.
    /// By the ratio alone, a few quiet days would outrank a crash.
    /// </summary>
    public static double Size(ChangeEvent change)
    {
        long values = change.Length ?? (change.Reason is ResolveReason.Superseded or ResolveReason.Expired ? change.OpenedIndex : change.DetectedIndex) - change.ChangeIndex + 1;
        return change.Ratio is > 0 and var ratio ? Math.Min(values, ValuesAround) * (ratio - 1 - Math.Log(ratio)) / 2 : 0;
    }

    public void Add(double value, DateTime? time)
    {
        foreach (var closeUp in kept)
        {
            if (closeUp.Trace.EndIndex < closeUp.Until)
            {
                closeUp.Trace.Add(value, time);
            }
        }
    }

    public void Add(ChangeEvent change, Func<SeriesHistory?> history)
    {
        if (kept.FindIndex(closeUp => (closeUp.Change.OpenedIndex, closeUp.Change.Kind) == (change.OpenedIndex, change.Kind)) is >= 0 and var known)
        {
            kept[known] = kept[known] with { Change = Episode.Follow(kept[known].Change, change) };
        }
        else if (change.Status == EventStatus.Firing && history() is { } held)
        {
            // The newcomer has a place of its own, since an incident's size is known only once it has run.
            if (kept.Count > MostShown)
            {
                kept.Remove(kept.MinBy(closeUp => Size(closeUp.Change))!);
            }

            long around = Math.Max(ValuesAround, change.OpenedIndex - change.ChangeIndex);
            kept.Add(new CloseUp(change, Trace.Of(held, from: change.ChangeIndex - (2 * around)), change.OpenedIndex + around));
        }
    }

    private sealed record CloseUp(ChangeEvent Change, Trace Trace, long Until);
}
