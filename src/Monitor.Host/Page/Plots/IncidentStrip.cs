using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Plots;

/// <summary>One series' incidents along a shared axis, however many they are: a bar from each change to its end, and a line at each alarm.</summary>
internal sealed class IncidentStrip(TimeAxis axis)
{
    private readonly Tone?[] bars = new Tone?[TimeAxis.Columns];
    private readonly Tone?[] alarms = new Tone?[TimeAxis.Columns];
    private readonly Dictionary<(long, ChangeKind), ChangeEvent> open = [];

    public IEnumerable<Tone> Tones => bars.Concat(alarms).OfType<Tone>().Distinct();

    public void Add(ChangeEvent change)
    {
        if (change.Status == EventStatus.Notice)
        {
            return;
        }

        if (change.OpenedTime?.Ticks is var ticks && !(axis.IsTime && ticks < axis.From) && axis.ColumnAt(change.OpenedTime, change.OpenedIndex) is { } alarm)
        {
            alarms[alarm] = ChangeText.ToneOf(change);
        }

        open[(change.OpenedIndex, change.Kind)] = change;
        if (change.Status == EventStatus.Resolved)
        {
            open.Remove((change.OpenedIndex, change.Kind));
            Fill(change, axis.ColumnAt(change.DetectedTime, change.DetectedIndex));
        }
    }

    /// <summary>Draws what is still open up to the series' last value.</summary>
    public void End(DateTime? time, long index)
    {
        foreach (var change in open.Values)
        {
            Fill(change, axis.ColumnAt(time, index));
        }

        open.Clear();
    }

    /// <summary>Paths for <see cref="Timeline"/>.</summary>
    public Html ToShapes() => Html.Join(Tones.Select(tone => Html.Of($"""
        <path class="during {Spelling.Of(tone)}" d="{string.Concat(Runs(tone).Select(run => $"M{run.Start},0H{run.End}V{Timeline.Height}H{run.Start}z"))}"/>
        <path class="alarm {Spelling.Of(tone)}" d="{string.Concat(Enumerable.Range(0, alarms.Length).Where(at => alarms[at] == tone).Select(at => $"M{at}.5,0V{Timeline.Height}"))}"/>
        """)));

    private void Fill(ChangeEvent change, int? last)
    {
        if (axis.ColumnAt(change.ChangeTime, change.ChangeIndex) is { } first && last >= first)
        {
            bars.AsSpan(first..(last.Value + 1)).Fill(ChangeText.ToneOf(change));
        }
    }

    private IEnumerable<(int Start, int End)> Runs(Tone tone)
    {
        int[] edges = [.. Enumerable.Range(0, bars.Length + 1).Where(at => (at < bars.Length && bars[at] == tone) != (at > 0 && bars[at - 1] == tone))];
        return edges.Chunk(2).Select(pair => (pair[0], pair[1]));
    }
}
