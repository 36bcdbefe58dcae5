using System.Text.Json;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Tests.Http;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Alerting;

internal sealed record Alert(string Status, Dictionary<string, string> Labels, Dictionary<string, string> Annotations);

internal sealed record Notification(string Status, Dictionary<string, string> GroupLabels, List<Alert> Alerts);

/// <summary>A real Alertmanager on the shipped route, with shorter waits, and the receiver that it notifies.</summary>
internal sealed class OnCall : IDisposable
{
    private readonly string program = OutsideProgram.Require("prometheus-alertmanager", "alertmanager");
    private readonly ScratchFolder folder = new();
    private readonly TestReceiver receiver = new();
    private readonly List<Notification> notifications = [];

    public OnCall()
    {
        Shipped.Copy("alertmanager/sigmawatch.tmpl", folder);
        string route = Shipped.Copy(
            "alertmanager/alertmanager.yml", folder,
            ("group_wait: 30s", "group_wait: 2s"), ("group_interval: 5m", "group_interval: 1s"), ("http://localhost:5001/", receiver.Url.AbsoluteUri));
        Alertmanager = new Server(program, $"--config.file={route}", $"--storage.path={folder.PathOf("data")}", "--cluster.listen-address=");
    }

    public Server Alertmanager { get; }

    /// <summary>All so far, oldest first.</summary>
    public IReadOnlyList<Notification> Notifications
    {
        get
        {
            notifications.AddRange(receiver.Take().Select(post => post.Body.Deserialize<Notification>(JsonSerializerOptions.Web)!));
            return notifications;
        }
    }

    /// <summary>The daemon's settings for sending here.</summary>
    public static async Task<string> Sink(params OnCall[] peers) =>
        $"alertmanager: {{ urls: ['http://{string.Join("', 'http://", await Task.WhenAll(peers.Select(peer => peer.Alertmanager.Address())))}'], hold: 4s, max_age: 1h }}";

    /// <summary>The first notification of an alert with this status.</summary>
    public async Task<Notification> WaitFor(string status, Deployment deployment, string alert = "SeriesChanged")
    {
        Notification? Find() => Notifications.FirstOrDefault(notification => notification.Status == status && notification.GroupLabels["alertname"] == alert);
        await Wait.Until($"{alert} to be notified as {status}", () => Find() is not null, () => $"{deployment.Logs}\n{Alertmanager.Log}");
        return Find()!;
    }

    public void Dispose()
    {
        Alertmanager.Dispose();
        receiver.Dispose();
        folder.Dispose();
    }
}
