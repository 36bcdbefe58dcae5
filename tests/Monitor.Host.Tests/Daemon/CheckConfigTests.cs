using Monitor.Host.Kafka;
using Monitor.Host.Page.Site;
using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Daemon;

public sealed class CheckConfigTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("security.protocol: SASL_SSL, sasl.mechanism: OAUTHBEARER", "method: oidc")]
    [InlineData("security.protocol: SASL_SSL, sasl.mechanism: OAUTHBEARER, sasl.oauthbearer.method: oidc", "token.endpoint.url")]
    [InlineData("security.protocol: SASL_SSL, sasl.mechanism: PLAIN", "sasl.username")]
    [InlineData("security.protocol: SASL_SSL, sasl.mechanism: SCRAM-SHA-256, sasl.username: me", "sasl.password")]
    [InlineData("max.poll.interval.ms: 9000", "must be at least session.timeout.ms")]
    [InlineData("session.timeout.ms: 400000", "must be at least session.timeout.ms")]
    [InlineData("sasl.oauthbearer.metadata.authentication.type: aws_iam", "does not include the package")]
    public async Task What_can_never_start_is_refused(string properties, string cause)
    {
        var (status, _, error) = await Check($"kafka: {{ properties: {{ {properties} }} }}");

        Assert.Equal(2, status);
        Assert.Contains("line 2", error);
        Assert.Contains(cause, error);
    }

    [Theory]
    [InlineData("transaction.timeout.ms: 10000", "state: { store: kafka }", "at least 15000")]
    [InlineData("transaction.timeout.ms: 2000", "sinks: { kafka: { topic: events } }", "at least 4500")]
    [InlineData("socket.timeout.ms: 120000", "sinks: { kafka: { topic: events } }", "socket.timeout.ms")]
    [InlineData("transaction.timeout.ms: 10000", "sinks: { kafka: { topic: events } }", null)]
    [InlineData("socket.timeout.ms: 120000, transaction.timeout.ms: 120000", "state: { store: kafka }", null)]
    public async Task Transactions_are_tried_with_the_producers_that_would_use_them(string properties, string use, string? cause)
    {
        var (status, _, error) = await Check($"kafka: {{ transactions: true, properties: {{ {properties} }} }}\n{use}");

        Assert.Equal(cause is null ? 0 : 2, status);
        Assert.Contains(cause ?? "", error);
    }

    [Fact]
    public async Task What_only_this_machine_lacks_is_a_warning()
    {
        string properties = $"security.protocol: SASL_SSL, sasl.mechanism: GSSAPI, ssl.ca.location: '{folder.PathOf("none.pem")}', ssl.key.location: '{folder.Write("key", "")}'";

        var (status, _, error) = await Check($"kafka: {{ properties: {{ {properties} }} }}");

        Assert.Equal((0, true, false), (status, error.Contains("ssl.ca.location"), error.Contains("ssl.key.location")));
        Assert.Equal(!Librdkafka.HasFeature("sasl_gssapi"), error.Contains("libsasl2"));
    }

    [Fact]
    public async Task A_token_may_hold_a_comma_but_may_not_be_blank()
    {
        Assert.Equal(2, (await Check("http: { token: ' ' }")).Status);
        Assert.Equal((true, false), (Credentials.Match("Bearer a,b", "a,b"), Credentials.Match("Bearer a,b", "a")));
    }

    public void Dispose() => folder.Dispose();

    private async Task<(int Status, string Output, string Error)> Check(string section)
    {
        var (status, output, error) = await Run("check-config", folder.Write("sigmawatch.yaml", $"monitors: [{{ name: m, topic: t }}]\n{section}\n"));
        return (status, output, error);
    }
}
