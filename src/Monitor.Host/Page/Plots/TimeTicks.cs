using System.Globalization;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Plots;

/// <summary>Labels for the horizontal axis. It counts values, so nights and weekends leave no holes, and is labelled at round times.</summary>
internal static class TimeTicks
{
    private const int MostTicks = 8;
    private const double DaysInMonth = 30.44;

    private static readonly Step[] Steps =
    [
        .. Lengths(TimeSpan.TicksPerMillisecond, "HH:mm:ss.fff", 1, 2, 5, 10, 20, 50, 100, 200, 500),
        .. Lengths(TimeSpan.TicksPerSecond, "HH:mm:ss", 1, 2, 5, 10, 15, 30),
        .. Lengths(TimeSpan.TicksPerMinute, "HH:mm", 1, 2, 5, 10, 15, 30, 60, 120, 180),
        .. Lengths(TimeSpan.TicksPerHour, "d MMM HH:mm", 6, 12),
        .. Lengths(TimeSpan.TicksPerDay, "d MMM", 1, 2, 7, 14),
        .. Months("MMM yyyy", 1, 2, 3, 6),
        .. Months("yyyy", 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000),
    ];

    public static IReadOnlyList<Tick> Of(Picture picture) =>
        ByTime(picture) is { Count: >= 2 } ticks ? ticks : ByIndex(picture.From, picture.End);

    /// <summary>For an axis that is linear in time, and counts ticks.</summary>
    public static IReadOnlyList<Tick> Between(long from, long to)
    {
        var step = Steps.FirstOrDefault(step => (to - from) / step.Ticks < MostTicks - 1, Steps[^1]);

        // Half steps, since months differ in length.
        return
        [
            .. Enumerable.Range(1, 2 * MostTicks).Select(half => step.Floor(new DateTime(Math.Min(from + (half * (step.Ticks / 2)), to), DateTimeKind.Utc)))
                .Where(round => round.Ticks >= from).Distinct().Select(round => step.TickAt(round.Ticks, round)),
        ];
    }

    public static IReadOnlyList<Tick> ByIndex(long from, long end)
    {
        long step = 1;
        for (int i = 0; (end - from) / step >= MostTicks; i++)
        {
            step = i % 3 == 1 ? step * 5 / 2 : step * 2;
        }

        List<Tick> ticks = [];
        for (long index = (from + step - 1) / step * step; index < end; index += step)
        {
            ticks.Add(new Tick(index, Parts.Number(index)));
        }

        return ticks;
    }

    private static List<Tick> ByTime(Picture picture)
    {
        var trace = picture.Trace;
        int first = trace.BinAt(picture.From);
        DateTime[] times = [.. trace.Bins.Skip(first).Select(bin => bin.Time).OfType<DateTime>()];
        if (times.Length < trace.Bins.Count - first)
        {
            return [];
        }

        // The finest step that gives few enough ticks. Counting them, and not dividing the span, copes with gaps and wild times.
        bool isDaily = times.All(time => time.TimeOfDay == TimeSpan.Zero);
        var step = Steps.Where(step => !isDaily || step.Ticks >= TimeSpan.TicksPerDay)
            .FirstOrDefault(step => Crossings(times, step).Take(MostTicks + 1).Count() <= MostTicks, Steps[^1]);
        List<Tick> ticks = [];
        foreach (int at in Crossings(times, step))
        {
            long index = trace.IndexOf(first + at);
            if (ticks.Count == 0 || index - ticks[^1].Index >= (picture.End - picture.From) / (MostTicks + 2))
            {
                // After a gap the round time itself is long past.
                var round = step.Floor(times[at]);
                ticks.Add(step.TickAt(index, (times[at] - round).Ticks * 4 < step.Ticks ? round : times[at]));
            }
        }

        // A day of daily data is the same in every zone.
        return isDaily ? ticks.ConvertAll(tick => tick with { Time = null }) : ticks;
    }

    private static IEnumerable<int> Crossings(DateTime[] times, Step step) =>
        Enumerable.Range(1, Math.Max(0, times.Length - 1)).Where(i => step.Floor(times[i]) > step.Floor(times[i - 1]));

    private static IEnumerable<Step> Lengths(long unit, string format, params int[] counts) =>
        counts.Select(count => new Step(count * unit, format, time => time.AddTicks(-(time.Ticks % (count * unit)))));

    private static IEnumerable<Step> Months(string format, params int[] counts) =>
        counts.Select(count => new Step(TimeSpan.FromDays(count * DaysInMonth).Ticks, format, time =>
        {
            int month = Math.Max(12, ((time.Year * 12) + time.Month - 1) / count * count);
            return new DateTime(month / 12, (month % 12) + 1, 1, 0, 0, 0, DateTimeKind.Utc);
        }));

    private sealed record Step(long Ticks, string Format, Func<DateTime, DateTime> Floor)
    {
        public Tick TickAt(long index, DateTime time) =>
            new(index, time.ToString(Format, CultureInfo.InvariantCulture), Ticks <= TimeSpan.TicksPerDay ? time : null);
    }
}
