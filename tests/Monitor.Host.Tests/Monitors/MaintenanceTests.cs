using System.Globalization;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;

namespace Monitor.Host.Tests.Monitors;

public sealed class MaintenanceTests
{
    private static readonly MaintenanceSchedule Schedule = MonitorOptions.Read(YamlFile.Parse("""
        timezone: Europe/Berlin
        maintenance:
          - { series: pump-*, from: 2026-03-10 08:00, to: 2026-03-10 12:00 }
          - { series: [pump-1, fan], days: [wed, sun], from: "22:00", to: "06:00" }
          - { series: boiler, days: sat, from: "00:00", to: "24:00" }
        """)).Maintenance!;

    [Theory]
    [InlineData("pump-2", "2026-03-10 06:59:59", false)]
    [InlineData("pump-2", "2026-03-10 07:00", true)]
    [InlineData("pump-2", "2026-03-10 11:00", false)]
    [InlineData("pump-2", "2026-03-17 08:00", false)]
    [InlineData("fan", "2026-03-10 08:00", false)]
    [InlineData("fan", "2026-03-15 20:30", false)]
    [InlineData("fan", "2026-03-15 21:00", true)]
    [InlineData("fan", "2026-03-16 04:59", true)]
    [InlineData("fan", "2026-03-16 05:00", false)]
    [InlineData("fan", "2026-03-16 22:00", false)]
    [InlineData("fan", "2026-07-15 20:30", true)]
    [InlineData("fan", "2026-07-16 04:30", false)]
    [InlineData("boiler", "2026-03-14 22:59", true)]
    [InlineData("boiler", "2026-03-14 23:00", false)]
    [InlineData("fan", "0001-01-01 00:00", false)]
    public void A_window_follows_the_local_clock(string series, string utc, bool within) =>
        Assert.Equal(within, Schedule.For(series)!.Contains(DateTime.Parse(utc, CultureInfo.InvariantCulture)));

    [Fact]
    public void A_series_that_no_window_names_has_no_schedule() => Assert.Null(Schedule.For("valve"));
}
