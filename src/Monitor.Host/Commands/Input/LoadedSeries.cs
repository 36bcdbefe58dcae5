using System.Runtime.InteropServices;

namespace Monitor.Host.Commands.Input;

/// <summary>A whole series in memory, after the transform.</summary>
internal sealed class LoadedSeries : PreparedSeries
{
    private readonly List<double> values = [];
    private readonly List<long> ticks = [];
    private TimeZoneInfo? dailyIn;

    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>Reads the file and prints the remarks on it. A series may be short or empty.</summary>
    public static List<LoadedSeries> LoadAll(CommandInput input)
    {
        var all = ReadAll<LoadedSeries>(input);
        input.PrintRemarks();
        var zone = input.Monitor.Detection.TimeZone;
        foreach (var series in all.Where(series => series.ticks.TrueForAll(time => StartsADay(time, zone))))
        {
            series.dailyIn = zone;
        }

        return all;
    }

    /// <summary>The time of a value; null where it has none or there is no such value.</summary>
    public DateTime? TimeAt(int index) => index >= 0 && index < ticks.Count && ticks[index] != 0 ? new DateTime(ticks[index], DateTimeKind.Utc) : null;

    /// <summary>The time to show a person. Daily data keeps its own days, which in UTC may begin on the day before.</summary>
    public DateTime? ShownTimeAt(int index) => TimeAt(index) is { } time && dailyIn is not null
        ? DateTime.SpecifyKind(TimeZoneInfo.ConvertTimeFromUtc(time, dailyIn).Date, DateTimeKind.Utc)
        : TimeAt(index);

    protected override void Take(double value, DateTime? time)
    {
        values.Add(value);
        ticks.Add(time?.Ticks ?? 0);
    }

    // Some zones skip midnight on the day that summer time begins.
    private static bool StartsADay(long ticks, TimeZoneInfo zone)
    {
        DateTime DayAt(long at) => TimeZoneInfo.ConvertTimeFromUtc(new DateTime(at, DateTimeKind.Utc), zone).Date;
        return ticks > 0 && DayAt(ticks) != DayAt(ticks - 1);
    }
}
