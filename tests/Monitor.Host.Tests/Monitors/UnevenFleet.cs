using System.Text;
using MathNet.Numerics.Distributions;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;

namespace Monitor.Host.Tests.Monitors;

/// <summary>A seeded fleet that does all that a table follows: its series change, repeat themselves, pause, are forgotten and come back.</summary>
internal static class UnevenFleet
{
    public const int Size = 12;

    public static readonly MonitorOptions Monitor = MonitorOptions.Read(YamlFile.Parse(
        "{ silent_after: 20m, forget_after: 2h, accept_after: 100, false_alarm_every: 1000, detectors: [ratio, sequential], "
        + "maintenance: [{ days: [mon, tue], from: '05:00', to: '07:00', series: [s1, s2] }], overrides: [{ series: s3, transform: diff }, { series: s4, interval: 2m }] }"));

    public static byte[] NameOf(int series) => Encoding.UTF8.GetBytes($"s{series}");

    /// <summary>Three days of minutes.</summary>
    public static IEnumerable<(byte[] Name, double Value, DateTime Time)> Readings(int seed)
    {
        var (random, deviations, pausedUntil) = (new Random(seed), Enumerable.Repeat(1.0, Size).ToArray(), new int[Size]);
        for (int minute = 0; minute < 3 * TableRun.Day; minute++)
        {
            for (int series = 0; series < Size; series++)
            {
                deviations[series] = random.Next(200) == 0 ? 6 - deviations[series] : deviations[series];
                pausedUntil[series] = random.Next(400) == 0 ? minute + random.Next(300) : pausedUntil[series];
                var reading = (NameOf(series), Math.Round(Normal.Sample(random, 0, deviations[series]), 3), TableRun.Start.AddMinutes(minute));
                for (int copies = minute < pausedUntil[series] ? 0 : random.Next(100) == 0 ? 2 : 1; copies > 0; copies--)
                {
                    yield return reading;
                }
            }
        }
    }

    public static byte[] Saved(SeriesTable table, bool isIncrement = false)
    {
        using var saved = new MemoryStream();
        table.Save(new BinaryWriter(saved), isIncrement);
        return saved.ToArray();
    }
}
