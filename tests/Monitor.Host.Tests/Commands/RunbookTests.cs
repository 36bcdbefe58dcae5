using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Tests.Files;
using Monitor.Host.Tests.Page;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Tests;

namespace Monitor.Host.Tests.Commands;

/// <summary>Follows the advice of docs/runbook.md.</summary>
public sealed partial class RunbookTests
{
    private static readonly string[] Runbook = File.ReadAllLines(Repository.PathOf("docs/runbook.md"));

    [Fact]
    public async Task The_replay_tells_a_habit_from_a_fault_and_draws_the_usual_range()
    {
        using var folder = new ScratchFolder();
        double[] noise = Samples.Step(6000, 200);
        folder.Write("sigmawatch.yaml", "monitors: [{ name: plant, topic: sensors }]");
        folder.Write("export.csv", "time,pump-1\n" + FileRead.Lines(noise.Length, i => $"{Samples.Start.AddMinutes(5 * i):O},{noise[i] * ((i + 80) % 200 < 120 ? 1 : 0.25)}"));

        var (status, output, _) = await CommandRun.Run([.. Command("sigmawatch replay ").Split(' ')[1..].Select(word => word.Contains('.') ? folder.PathOf(word) : word)]);

        Assert.Equal(0, status);
        Assert.Matches("^2026-03-2[23] .*FIRING .*times the roughest", Assert.Single(output.Split('\n'), line => line.Contains("FIRING", StringComparison.Ordinal)));
        Assert.Contains("usual range", await File.ReadAllTextAsync(folder.PathOf("weeks.html"), TestContext.Current.CancellationToken), StringComparison.Ordinal);
    }

    [Fact]
    public void The_silence_hides_its_incident_but_no_other_trouble()
    {
        var rise = Samples.Rise(100);

        Assert.True(IsSilenced(rise));
        Assert.False(IsSilenced(rise with { Kind = ChangeKind.Flatline, Direction = null }));
        Assert.False(IsSilenced(rise with { Direction = ChangeDirection.Down }));
        Assert.False(IsSilenced(rise with { Escalation = 1 }));
    }

    private static string Command(string start) => Runbook.Single(line => line.StartsWith(start, StringComparison.Ordinal));

    // To Alertmanager a label that is absent is empty.
    private static bool IsSilenced(ChangeEvent change)
    {
        var table = new AlertTable(new AlertmanagerOptions([]));
        table.Confirm([new AlertEvent("plant", "pump-1", change)], Samples.Start);
        var labels = JsonNode.Parse(new AlertJson(_ => new AlertLabels(), new Uri("http://localhost/")).ToUtf8(table.Due(Samples.Start)))![0]!["labels"]!;
        return Matcher().Matches(Command("amtool silence add ")).All(matcher => ((string?)labels[matcher.Groups[1].Value] ?? "") == matcher.Groups[2].Value);
    }

    [GeneratedRegex("(\\w+)=\"?([\\w-]*)")]
    private static partial Regex Matcher();
}
