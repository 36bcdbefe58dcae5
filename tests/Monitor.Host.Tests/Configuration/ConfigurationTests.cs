using CsCheck;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Host.State;
using Monitor.Tests;

namespace Monitor.Host.Tests.Configuration;

public sealed class ConfigurationTests
{
    private const string OneMonitor = "monitors:\n  - name: plant\n    topic: sensors\n";

    [Fact]
    public void The_defaults_are_safe()
    {
        var options = Read(OneMonitor);

        Assert.Equal(("127.0.0.1:9797", StoreKind.Sqlite, true), (options.Http.Listen.ToString(), options.State.Store.Kind, options.Sinks.Stdout));
        Assert.Equal((200_000, 10_000), (options.Routes[0].Monitor.MaxSeries, options.MaxExportedSeries));
    }

    [Theory]
    [InlineData("config/market.yaml", "prices", Transform.LogReturn)]
    [InlineData("config/plant.yaml", "plant", Transform.None)]
    [InlineData("config/quality.yaml", "line", Transform.None)]
    public void The_examples_are_valid(string path, string name, Transform transform)
    {
        var monitor = Assert.Single(Read(File.ReadAllText(Repository.PathOf(path))).Routes).Monitor;

        Assert.Equal((name, transform), (monitor.Name, monitor.Detection.Transform));
    }

    [Fact]
    public void The_manuals_examples_of_TLS_and_SASL_are_valid()
    {
        string[] examples = [.. File.ReadAllText(Repository.PathOf("docs/state.md")).Split("```yaml").Skip(1).Select(rest => rest.Split("```")[0])];

        Assert.Equal(["SASL_SSL", "SSL"], examples.Select(example => Read(example + OneMonitor).Kafka.Properties["security.protocol"]));
    }

    [Theory]
    [InlineData("    profile: return", "line 4", "Did you mean 'returns'?")]
    [InlineData("    false_alarm_evry: 1y", "line 4", "Did you mean 'false_alarm_every'?")]
    [InlineData("    false_alarm_every: 99", "line 4", "from 100 to 1e12")]
    [InlineData("    accept_after: 0", "line 4", "neither a count of values nor a duration")]
    [InlineData("    blockwise:\n      history: 200\n      blocks: 20\n      every: 32", "line 6", "at least 16 values")]
    [InlineData("    page_for: { min_ration: 2 }", "line 4", "Did you mean 'min_ratio'?")]
    [InlineData("    overrides: [{ series: a, max_series: 5 }]", "line 4", "an override cannot set it")]
    [InlineData("    overrides: [{ series: a, labels: { series: b } }]", "line 4", "sets this label itself")]
    [InlineData("    maintenance: [{ from: '22:00', to: '23:00' }]", "line 4", "needs 'days'")]
    [InlineData("    maintenance: [{ days: sunday, from: '22:00', to: '23:00' }]", "line 4", "Did you mean 'sun'?")]
    [InlineData("    maintenance: [{ from: 2026-03-02, to: 2026-03-01 }]", "line 4", "must end after it starts")]
    [InlineData("    season: soon", "line 4", "neither a count of values nor a duration")]
    [InlineData("    timezone: Europe/Berlim", "line 4", "Europe/Berlin")]
    [InlineData("    aggregate: mean", "line 4", "needs an interval")]
    [InlineData("    topic: again", "line 4", "given twice")]
    [InlineData("  - { name: plant, topic: other }", "line 4", "another monitor has this name")]
    [InlineData("sinks: { kafka: { topic: sensors } }", "line 3", "cannot be an input")]
    [InlineData("http: { listen: 9797 }", "line 4", "an IP address and a port")]
    [InlineData("kafka: { properties: { sasl.usrname: x } }", "line 4", "Did you mean 'sasl.username'?")]
    [InlineData("kafka: { properties: { group.id: x } }", "line 4", "kafka.group_id")]
    [InlineData("kafka: { properties: { client.id: x, acks: 1 } }", "line 4: kafka.properties.acks", "cannot work with this")]
    [InlineData("kafka: { properties: { session.timeout.ms: 400000 } }", "line 4", "max.poll.interval.ms")]
    [InlineData("kafka: { properties: { security.protocol: SASL_SSL } }", "line 4", "needs a sasl.mechanism")]
    [InlineData("kafka: { group_id: '${UNSET}' }", "line 4", "UNSET is not set")]
    [InlineData("state: [", "line", "not valid YAML")]
    [InlineData("state:\n  store: none\n\tpath: x", "line 6", "tab")]
    public void A_mistake_is_named_with_its_line(string last, string place, string cause)
    {
        string message = Assert.Throws<UsageException>(() => Read(OneMonitor + last)).Message;

        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("kafka: { properties: { security.protocol: '${KAFKA_PASSWORD}' } }")]
    [InlineData("kafka: { properties: { debug: '${KAFKA_PASSWORD}' } }")]
    [InlineData("kafka: { properties: { debug: 's3cret,all' } }")]
    [InlineData("kafka: { properties: { sasl.mechanism: '${KAFKA_PASSWORD}' } }")]
    [InlineData("state: { store: '${KAFKA_PASSWORD}' }")]
    [InlineData("sinks: { webhook: { url: '${KAFKA_PASSWORD}' } }")]
    public void A_secret_in_the_wrong_place_is_not_shown(string last) =>
        Assert.DoesNotContain("s3cret", Assert.Throws<UsageException>(() => Read(OneMonitor + last)).Message);

    [Theory]
    [InlineData("'*'", "sensors", true)]
    [InlineData("'*'", "__consumer_offsets", false)]
    [InlineData("'*'", "events", false)]
    [InlineData("_raw-*", "_raw-1", true)]
    public void A_pattern_leaves_out_internal_topics_and_our_own(string pattern, string topic, bool isRead) =>
        Assert.Equal(isRead, Read($"monitors: [{{ name: all, topic: {pattern} }}]").Routes[0].RoleFor(topic, new HashSet<string> { "events" }) is not null);

    [Fact]
    public void A_variable_cannot_change_the_files_structure()
    {
        var options = Read(OneMonitor + "kafka: { group_id: ${KAFKA_PASSWORD}, bootstrap_servers: [${UNSET:-a:1}, b:2] }");

        Assert.Equal(("s3cret, x: }", "a:1,b:2"), (options.Kafka.GroupId, options.Kafka.BootstrapServers));
    }

    [Fact]
    public void The_first_override_that_matches_counts_and_inherits_the_rest()
    {
        var monitor = Read(OneMonitor + """
                page_for: { directions: [up] }
                overrides:
                  - { series: pump-?, page_for: { min_ratio: 4 } }
                  - { series: "*", page_for: { min_ratio: 9 } }
            """).Routes[0].Monitor;

        Assert.Equal((4, 9), (monitor.For("pump-1").Detection.Paging.MinRatio, monitor.For("pump-12").Detection.Paging.MinRatio));
        Assert.Equal([ChangeDirection.Up], monitor.For("pump-1").Detection.Paging.Directions);
    }

    [Theory]
    [InlineData("1h30m", 5400)]
    [InlineData("1.5 s", 1.5)]
    [InlineData("250ms", 0.25)]
    [InlineData("4y", 1461 * 86_400)]
    public void Durations_are_read(string text, double seconds) => Assert.Equal(seconds, Durations.Parse(text)?.TotalSeconds);

    [Fact]
    public void A_damaged_file_is_read_or_refused_with_a_message()
    {
        string example = File.ReadAllText(Repository.PathOf("config/market.yaml"));
        var edits = Gen.Select(Gen.Int[0, example.Length - 10], Gen.Int[0, 9], Gen.Char["{}[]:,-&*!|>'\"#%$\n\t 09e.\0"].Array[0, 4]).Array[1, 4];

        edits.ForAll(
            3000,
            edits =>
            {
                string text = edits.Aggregate(example, (text, edit) => text.Length < edit.Item1 + edit.Item2 ? text : text.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, new string(edit.Item3)));
                var fault = Record.Exception(() => Read(text));
                Assert.True(fault is null or UsageException, $"{text}\n{fault}");
            });
    }

    private static DaemonOptions Read(string yaml) => DaemonOptions.Read(YamlFile.Parse(yaml, environment: name => name == "KAFKA_PASSWORD" ? "s3cret, x: }" : null));
}
