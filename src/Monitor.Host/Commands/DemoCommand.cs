using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Host.Demo;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch demo</c>.</summary>
internal static class DemoCommand
{
    public static Command Create()
    {
        var listen = new Option<string>("--listen") { HelpName = "ADDR", Description = "Where the page is served. Default: 127.0.0.1:9797, or a free port if that is taken." };
        var duration = new Option<string>("--duration") { HelpName = "DURATION", Description = "Stop after this long, such as 30s. Default: at Ctrl+C." };
        var format = new FormatFlag();
        var command = new Command("demo", "Run the daemon on an embedded broker, with simulated prices and sensors that change now and then.") { listen, duration, format };
        command.SetAction((parsed, _) =>
        {
            var (console, shape) = (parsed.InvocationConfiguration, format.Read(parsed));
            return DemoRun.RunAsync(
                new Setting(listen.Name, parsed.GetValue(listen) ?? $"{IPAddress.Loopback}:{UsualPortIfFree()}"),
                parsed.GetValue(duration) is { } text ? new Setting(duration.Name, text).Duration(TimeSpan.FromSeconds(1), TimeSpan.FromDays(30)) : null,
                shape,
                console.Output,
                shape == OutputFormat.Text ? console.Output : console.Error);
        });
        return command.WithExamples("sigmawatch demo", "sigmawatch demo --listen 127.0.0.1:8080 --duration 2m");
    }

    private static int UsualPortIfFree()
    {
        try
        {
            using var trial = new TcpListener(IPAddress.Loopback, ListenerOptions.DefaultPort);
            trial.Start();
            return ListenerOptions.DefaultPort;
        }
        catch (SocketException)
        {
            return 0;
        }
    }
}
