using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Outputs;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Tests.Outputs;

public sealed class AlertingSettingsTests
{
    [Fact]
    public void Alertmanager_settings_are_read()
    {
        var options = Read(AlertmanagerSettings.Read, "{ urls: [http://a:9093, http://b:9093, http://a:9093/], hold: 90s, max_age: 1h, timeout: 3s, username: Aladdin, password: open sesame }");

        Assert.Equal(["a", "b"], options.Urls.Select(url => url.Host));
        Assert.Equal((90, 3600, 3), (options.Hold.TotalSeconds, options.MaxAge.TotalSeconds, options.Http.Timeout.TotalSeconds));
        Assert.Equal("Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==", options.Http.Headers["Authorization"]);
    }

    [Fact]
    public void A_webhook_takes_headers_and_a_token_that_ends_in_a_line_break()
    {
        var headers = Read(WebhookSettings.Read, """{ url: https://example.com/hook, bearer_token: "abc\n", headers: { X-Team: pumps } }""").Http.Headers;

        Assert.Equal(("Bearer abc", "pumps"), (headers["Authorization"], headers["X-Team"]));
    }

    [Fact]
    public void A_monitor_has_its_own_labels()
    {
        var own = Read(Alerting, "{ severity: critical, runbook: https://example.com/pumps, labels: { line: 7 } }");

        Assert.Equal(("critical", "https://example.com/pumps", "7"), (own.Severity, own.Runbook?.AbsoluteUri, own.Labels["line"]));
    }

    [Theory]
    [InlineData("urls: []", "the list is empty")]
    [InlineData("urls: [http://a/api/v2/alerts]", "without a query or the API's path")]
    [InlineData("urls: ['http://user:s3cret@a']", "not in the address")]
    [InlineData("urls: [http://a], password: s3cret", "go together")]
    [InlineData("urls: [http://a], username: 'a:b', password: s3cret", "no colon")]
    [InlineData("urls: [http://a], username: a, password: s3cret, bearer_token: s3cret", "either")]
    [InlineData("urls: [http://a], bearer_token: s3cret, headers: { authorization: s3cret }", "once")]
    [InlineData("urls: [http://a], bearer_token: \"s3cret\\nHost: b\"", "printable ASCII")]
    [InlineData("urls: [http://a], headers: { Content-Type: s3cret }", "cannot be set")]
    [InlineData("urls: [http://a], headers: { a b: s3cret }", "cannot be set")]
    [InlineData("urls: [http://a], hlod: 1m", "'hold'")]
    public void A_bad_sink_names_the_line_and_cause_but_no_secret(string keys, string cause)
    {
        string message = Assert.Throws<UsageException>(() => Read(AlertmanagerSettings.Read, $"{{ {keys} }}")).Message;

        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Contains("line 1", message, StringComparison.Ordinal);
        Assert.DoesNotContain("s3cret", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("series", "sets this label itself")]
    [InlineData("severity", "beside 'labels'")]
    [InlineData("my-team", "letters, digits and underscores")]
    [InlineData("__name__", "starts with a letter")]
    public void A_label_that_Alertmanager_would_refuse_or_confuse_is_an_error(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<UsageException>(() => Read(Alerting, $"labels: {{ {name}: x }}")).Message, StringComparison.Ordinal);

    private static AlertLabels Alerting(Section monitor) => new SeriesOptions().With(monitor).Alerting;

    private static T Read<T>(Func<Section, T> read, string yaml)
    {
        var section = YamlFile.Parse(yaml);
        var options = read(section);
        section.RefuseUnknownKeys();
        return options;
    }
}
