using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Monitor.Host.Consuming;
using Monitor.Host.Kafka;

namespace Monitor.Host.Tests.Daemon;

public sealed class KafkaSetupTests
{
    [Theory]
    [InlineData(ErrorCode.PolicyViolation, ErrorCode.NoError)]
    [InlineData(ErrorCode.InvalidConfig, ErrorCode.NoError)]
    [InlineData(ErrorCode.TopicAuthorizationFailed, ErrorCode.TopicAuthorizationFailed)]
    public async Task A_broker_that_refuses_the_finer_settings_is_asked_for_compaction_alone(ErrorCode refusal, ErrorCode expected)
    {
        var outcome = await TopicSetup.TrySettingsAsync(
            new OwnTopic("state", IsCompacted: true), settings => Task.FromResult<Error>(settings.Count == 1 && settings["cleanup.policy"] == "compact" ? ErrorCode.NoError : refusal));

        Assert.Equal(expected, outcome.Code);
    }

    [Fact]
    public void Every_client_closes_an_idle_connection_before_Azure_drops_it_unless_the_user_says_otherwise()
    {
        const string Idle = "connections.max.idle.ms";
        static string IdleUnder(Dictionary<string, string> properties) => new Sinks.Kafka.KafkaClients("", "group", properties, NullLogger.Instance).Configure([], [])[Idle];

        Assert.Equal(("180000", "0"), (IdleUnder([]), IdleUnder(new() { [Idle] = "0" })));
    }

    [Fact]
    public void The_client_library_still_has_the_handle_that_seeking_with_a_leader_epoch_needs()
    {
        Librdkafka.Load();
        using var reader = new Sinks.Kafka.KafkaClients("", "group", new Dictionary<string, string>(), NullLogger.Instance).Reader();

        Assert.NotEqual(0, Librdkafka.NativeHandleOf(reader));
    }

    [Fact]
    public void A_native_library_that_is_missing_is_a_message()
    {
        var fault = Assert.Throws<IOException>(() => NativeLibraries.Require("absent", () => System.Runtime.InteropServices.NativeLibrary.Load("sigmawatch-absent")));

        Assert.Contains("the native library absent cannot be loaded", fault.Message);
    }

    [Fact]
    public void A_group_protocol_that_the_broker_never_answers_is_named()
    {
        var watch = new ConnectionWatch(new KafkaOptions("kafka:9092", "group", StartFrom.Earliest, new Dictionary<string, string> { ["group.protocol"] = "consumer" }), NullLogger.Instance);

        for (int second = 0; second < 20; second++)
        {
            watch.OnStatistics("""{ "brokers": { "1": { "state": "UP", "source": "learned" } }, "cgrp": { "join_state": "init" } }""");
        }

        Assert.Contains("lacks group.protocol: consumer", watch.Obstacle);
    }

    [Fact]
    public void A_port_that_hangs_up_on_the_first_request_points_to_the_security_protocol()
    {
        var watch = new ConnectionWatch(new KafkaOptions("kafka:9093", "group", StartFrom.Earliest, new Dictionary<string, string>()), NullLogger.Instance);

        watch.OnLog(new LogMessage("client", SyslogLevel.Info, "FAIL", "[thrd:kafka:9093/bootstrap]: kafka:9093/bootstrap: Disconnected: connection closed by peer (after 3ms in state APIVERSION_QUERY)"));

        Assert.Equal("kafka:9093/bootstrap hangs up at the first request, as a TLS port does on plain text: check security.protocol", watch.Cause);
    }

    [Fact]
    public void A_partition_is_stalled_only_once_a_question_has_gone_unanswered()
    {
        var time = new FakeTimeProvider();
        var watch = new FetchWatch(time);

        time.Advance(TimeSpan.FromHours(1));
        Assert.Equal((false, true, false), (watch.IsStalled, watch.ShouldAsk(), watch.ShouldAsk()));
        time.Advance(TimeSpan.FromSeconds(10));
        Assert.True(watch.IsStalled);
        watch.Heard();
        Assert.False(watch.IsStalled);
    }
}
