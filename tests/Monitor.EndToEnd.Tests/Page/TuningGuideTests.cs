using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Page;

/// <summary>Follows docs/tuning.md: its commands as written, and the report in Chromium.</summary>
public sealed partial class TuningGuideTests
{
    private static readonly string Guide = File.ReadAllText(Repository.PathOf("docs/tuning.md"));

    [Fact]
    public async Task TheGuideLeadsFromAnExportToAQuieterLiveMonitor()
    {
        string chromium = OutsideProgram.Require("chromium", "chromium-browser", "google-chrome");
        using var deployment = await Deployment.Create();
        var (folder, commands) = (deployment.Folder, Blocks("sh").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries)).ToList());
        Reading[] readings = [.. Export()];
        folder.Write("export.csv", "time,series,value\n" + string.Concat(readings.Select(reading => string.Create(CultureInfo.InvariantCulture, $"{reading.Time:s}Z,{reading.Series},{reading.Value}\n"))));

        // With these detectors alone every swing pages, so there is something to save.
        string config = $"{deployment.Cluster.KafkaSection()}\nhttp: {{ listen: '127.0.0.1:0' }}\nsinks: {{ kafka: {{ topic: {deployment.EventsTopic} }} }}\n"
            + Blocks("yaml")[0].Replace("sensors", deployment.InputTopic, StringComparison.Ordinal) + "    detectors: [ratio, blockwise, sequential]\n";
        int untuned = Pages(await Feed.Replay(readings, folder.Write("plant.yaml", config)));
        await Run(folder, commands[..2]);

        await using var browser = await Browser.Open(chromium);
        var tab = browser.Tab;
        await tab.GotoAsync(new Uri(folder.PathOf("before.html")).AbsoluteUri);
        Assert.True(await tab.EvaluateAsync<bool>("document.documentElement.scrollHeight <= innerHeight"));
        Assert.True(await browser.FitsAPhone());
        await tab.Locator(".timeline a").First.ClickAsync();
        Assert.Equal(["pump-1"], await tab.Locator("h2:visible").AllInnerTextsAsync());
        Assert.True(await browser.FitsAPhone());
        await tab.GetByRole(AriaRole.Link, new() { Name = "All series" }).ClickAsync();
        string pasted = await tab.InnerTextAsync(".paste");
        Assert.Empty(browser.Errors);

        folder.Write("plant.yaml", config + Blocks("yaml")[1]);
        await Run(folder, [commands[^2]]);
        var tuned = await Feed.Replay(readings, folder.Write("plant.yaml", config + pasted));
        Assert.InRange(Pages(tuned), 1, untuned - 1);
        await Run(folder, commands[2..^2]);
        Assert.Contains("variance rose", await File.ReadAllTextAsync(folder.PathOf("after.txt"), TestContext.Current.CancellationToken), StringComparison.Ordinal);

        // The topic holds the end of the export, and then a fault that a series without history would not have found.
        Reading[] fault = [.. Feed.Spread("fan", seed: 3, (60, 20)).Select((reading, i) => reading with { Time = readings[^1].Time.AddMinutes(10 * (i + 1)) })];
        string[] expected = [.. (await Feed.Replay([.. readings, .. fault], folder.PathOf("plant.yaml"))).Skip(tuned.Count)];
        folder.Write("plant.yaml", config + pasted.TrimEnd() + "\n" + Blocks("yaml")[2]);
        await Run(folder, [commands[^2]]);
        deployment.Send([.. readings[^10..], .. fault]);
        using var daemon = Start(folder, commands[^1]);
        await Wait.Until("the events of a daemon that had watched all along", () => deployment.Events().Count >= expected.Length, () => daemon.Log);
        Assert.Equal(expected, deployment.Events());
        Assert.Equal(["fan firing variance"], expected.InShort());
    }

    // A mild swing that comes and goes, and a real fault in each part of the file.
    private static IEnumerable<Reading> Export()
    {
        (int, double)[] part = [(600, 1), (400, 1.7), (600, 1), (400, 1.7), (600, 1), (400, 1.7), (700, 1), (150, 20), (470, 1)];
        return Feed.Spread("pump-1", seed: 1, [.. part, .. part]).Concat(Feed.Spread("fan", seed: 2, (8640, 1)))
            .Select(reading => reading with { Time = new DateTime(2026, 1, 30, 0, 0, 0, DateTimeKind.Utc) + (600 * (reading.Time - Feed.Start)) })
            .OrderBy(reading => reading.Time);
    }

    private static int Pages(IEnumerable<string> events) => events.Count(line => line.Contains("\"status\":\"firing\"", StringComparison.Ordinal));

    private static List<string> Blocks(string language) => [.. Block().Matches(Guide).Where(block => block.Groups[1].Value == language).Select(block => block.Groups[2].Value)];

    private static ChildProcess Start(ScratchFolder folder, string command) =>
        new("bash", ["-c", $"cd \"$1\" && PATH=\"$2:$PATH\" && exec {command}", "bash", folder.Root, AppContext.BaseDirectory]);

    private static async Task Run(ScratchFolder folder, List<string> commands)
    {
        foreach (string command in commands)
        {
            using var process = Start(folder, command);
            Assert.True(await process.WaitForExit() == 0, $"{command}\n{process.Log}");
        }
    }

    [GeneratedRegex("```([a-z]+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
