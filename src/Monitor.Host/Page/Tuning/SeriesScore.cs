using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;

namespace Monitor.Host.Page.Tuning;

/// <summary>How much one series paged in a replay, over all its lives if it was forgotten and came back.</summary>
internal sealed class SeriesScore(string name)
{
    // Lengths are in ticks, or in values where the series has no times.
    private long length;
    private long inIncident;
    private long openSince;
    private int open;
    private TrackedSeries? living;
    private long? bornAt;
    private long learnt;

    public string Name => name;

    public long Pages { get; private set; }

    public long Notices { get; private set; }

    /// <summary>Those that were analysed.</summary>
    public long Values { get; private set; }

    /// <summary>The false alarms that its budget allows in the time that it was watched.</summary>
    public double Allowed { get; private set; }

    /// <summary>Whether it came out of its warm-up, or paged all the same.</summary>
    public bool WasJudged { get; private set; }

    public DateTime? FirstTime { get; private set; }

    public DateTime? LastTime { get; private set; }

    /// <summary>From each alarm to the end of its incident.</summary>
    public double ShareInIncident => length > 0 ? Math.Clamp((double)inIncident / length, 0, 1) : 0;

    /// <summary>What a series has brought from a snapshot is not counted.</summary>
    public void Begin(TrackedSeries series, DateTime? time)
    {
        time = time?.Ticks < series.Age.Latest ? new DateTime(series.Age.Latest, DateTimeKind.Utc) : time;
        (living, learnt, bornAt, FirstTime) = (series, series.Detector.Status.Count, time?.Ticks, FirstTime ?? time);
    }

    public void Add(ChangeEvent change)
    {
        long at = bornAt is null ? change.DetectedIndex : change.DetectedTime?.Ticks ?? openSince;
        Notices += change.Status == EventStatus.Notice ? 1 : 0;
        if (change.Status == EventStatus.Firing)
        {
            Pages++;
            openSince = open++ == 0 ? at : openSince;
        }
        else if (change.Status == EventStatus.Resolved && open > 0 && --open == 0)
        {
            inIncident += Math.Max(0, at - openSince);
        }
    }

    /// <summary>The series is forgotten, or the replay is over.</summary>
    public void End()
    {
        if (living is null)
        {
            return;
        }

        var status = living.Detector.Status;
        WasJudged |= Pages > 0 || status.State != SeriesState.WarmingUp;
        long end = bornAt is { } born ? Math.Max(born, living.PreviousTime) : status.Count, lived = end - (bornAt ?? learnt);
        inIncident += open > 0 ? Math.Max(0, end - openSince) : 0;
        Allowed += bornAt is null ? 0 : (status.FalseAlarmsPerDay ?? 0) * lived / TimeSpan.TicksPerDay;
        LastTime = bornAt is null ? LastTime : new DateTime(end, DateTimeKind.Utc);
        (length, Values, open, living) = (length + lived, Values + status.Count - learnt, 0, null);
    }
}
