using Monitor.Tests;

namespace Monitor.Host.Tests.Commands;

/// <summary>No reading is dropped without being counted and said.</summary>
public sealed class IrregularReadingTests
{
    [Theory]
    [InlineData("replay")]
    [InlineData("inspect")]
    [InlineData("learn")]
    public async Task Each_command_says_which_readings_of_a_counter_gave_no_plain_rate(string command)
    {
        using var folder = new ScratchFolder();
        (int Minute, int Total)[] readings = [(0, 9000), (1, 9100), (2, 9100), (3, 9310), (4, 9300), (5, 9290), (6, 9400), (7, 9500), (5, 9290), (8, 9610), (2, 9700)];
        string file = folder.Write("a.csv", "time,meter\n" + string.Concat(readings.Select(reading => $"2025-01-06T00:0{reading.Minute}:00Z,{reading.Total}\n")));
        string[] flags = command == "learn" ? ["--output", folder.PathOf("a.snapshot")] : [];

        var (_, output, error) = await CommandRun.Run([command, file, "--transform", "rate", .. flags]);

        string[] remarks = ["had not been refreshed", "because the total fell", "a negative rate from 1 reading of 'meter'", "1 repeat of an earlier reading", "the time went back"];
        Assert.All(remarks, remark => Assert.Contains(remark, output + error));
    }
}
