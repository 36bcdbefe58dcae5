using Monitor.Host.Configuration;
using Monitor.Sinks.Webhook;

namespace Monitor.Host.Outputs;

/// <summary>Reads <c>sinks.webhook</c>.</summary>
internal static class WebhookSettings
{
    public static WebhookOptions Read(Section sink) => new(HttpSettings.Address(sink.Required("url"))) { Http = HttpSettings.Read(sink) };
}
