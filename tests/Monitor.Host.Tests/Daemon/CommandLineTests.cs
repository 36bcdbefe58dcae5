using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Host.Daemon;
using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Daemon;

public sealed class CommandLineTests
{
    [Theory]
    [InlineData("run")]
    [InlineData("demo")]
    [InlineData("check-config")]
    [InlineData("broker")]
    public async Task Help_shows_an_example(string command)
    {
        var (status, output, _) = await Run(command, "--help");

        Assert.Equal(0, status);
        Assert.Contains($"sigmawatch {command}", output.Split("Examples:")[1]);
    }

    [Theory]
    [InlineData("run", "--config")]
    [InlineData("run --config missing.yaml", "no such file")]
    [InlineData("demo --duration soon", "--duration")]
    [InlineData("broker --topic ticks:0", "between 1 and")]
    [InlineData("rnu", "--help")]
    public async Task Bad_usage_exits_with_2_and_one_line(string arguments, string cause)
    {
        var (status, output, error) = await Run(arguments.Split(' '));

        Assert.Equal((2, ""), (status, output));
        Assert.Contains(cause, Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Theory]
    [InlineData("acept --monitor m --series s", "Did you mean 'accept'")]
    [InlineData("mute --monitor m --series s", "a mute needs --for")]
    [InlineData("reset --monitor m --series s --for 2h", "only a mute has a length")]
    [InlineData("reset --monitor m --series s --url localhost", "--url: expected an address")]
    public async Task Ctl_refuses_bad_usage_before_it_sends_anything(string arguments, string cause)
    {
        var run = await CommandRun.Run(["ctl", .. arguments.Split(' ')]);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Check_config_says_what_it_has_understood()
    {
        var (status, output, _) = await Run("check-config", Repository.PathOf("config/plant.yaml"));

        Assert.Equal(0, status);
        Assert.Contains("Monitor plant reads sensors as json.", output);
    }

    [Fact]
    public void A_log_entry_is_one_line_in_either_format()
    {
        KeyValuePair<string, object?>[] fields = [new("Offset", 7L), new("SeriesName", "a\nb")];
        string Line(LogFormat format)
        {
            using var line = new StringWriter();
            new LogLines(format, TimeProvider.System).Write(new LogEntry<object>(LogLevel.Warning, "", default, fields, null, (_, _) => "Skipped a\nb."), null, line);
            return Assert.Single(line.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries));
        }

        var json = JsonNode.Parse(Line(LogFormat.Json))!;

        Assert.EndsWith(@"warning: Skipped a\u000ab.", Line(LogFormat.Text));
        Assert.Equal(("warning", 7, "a\nb"), ((string?)json["level"], (int)json["offset"]!, (string?)json["series_name"]));
    }
}
