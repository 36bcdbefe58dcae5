using System.CommandLine;
using System.Net;
using System.Runtime.InteropServices;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Host.Kafka;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch broker</c>.</summary>
internal static class BrokerCommand
{
    private const int MostPartitions = 1024;
    private const int UsualPort = 9092;

    public static Command Create()
    {
        var topics = new Option<string[]>("--topic")
        {
            HelpName = "NAME:PARTITIONS",
            Description = "A topic to create. Repeatable. Others are created when they are first written to.",
            AllowMultipleArgumentsPerToken = true,
        };
        var listen = new Option<string>("--listen") { HelpName = "ADDRESS:PORT", Description = $"Such as localhost:{UsualPort}. Default: a free port on loopback." };
        var command = new Command("broker", "Run the embedded Kafka broker, for trials and tests. It keeps 5 MiB a partition, in memory.") { topics, listen };
        command.SetAction(async (parsed, cancellation) =>
        {
            (string Name, int Partitions)[] wanted = [.. (parsed.GetValue(topics) ?? []).Select(topic => ReadTopic(topics.Name, topic))];
            if (wanted.CountBy(topic => topic.Name).FirstOrDefault(topic => topic.Value > 1).Key is { } twice)
            {
                throw new UsageException($"{topics.Name}: {twice} is given twice.");
            }

            var address = parsed.GetValue(listen) is { } text ? ListenerOptions.ReadAddress(new Setting(listen.Name, text), UsualPort) : null;
            using var forwarder = address is null ? null : new PortForwarder(address);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
            using var broker = new EmbeddedBroker();
            Array.ForEach(wanted, topic => broker.CreateTopic(topic.Name, topic.Partitions));
            await parsed.InvocationConfiguration.Output.WriteLineAsync(forwarder is null ? broker.Address : Advertise(broker, address!.Address, forwarder.Port));
            await parsed.InvocationConfiguration.Output.FlushAsync(cancellation);
            await parsed.InvocationConfiguration.Error.WriteLineAsync("The embedded broker is running at the address above. Ctrl+C stops it.");
            await (forwarder?.RunAsync(IPEndPoint.Parse(broker.Address), stop.Token) ?? Task.Delay(Timeout.Infinite, stop.Token))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            void Stop(PosixSignalContext signal)
            {
                signal.Cancel = true;
                stop.Cancel();
            }
        });
        return command.WithExamples("sigmawatch broker --listen localhost:9092", "sigmawatch broker --topic ticks:4 --topic sigmawatch-events:1");
    }

    private static string Advertise(EmbeddedBroker broker, IPAddress address, int port)
    {
        string host = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any) ? Dns.GetHostName() : address.ToString();
        broker.Advertise(host, port);
        return host.Contains(':', StringComparison.Ordinal) ? $"[{host}]:{port}" : $"{host}:{port}";
    }

    private static (string Name, int Partitions) ReadTopic(string flag, string text)
    {
        string[] parts = text.Split(':', 2);
        return (TopicName.Read(new Setting(flag, parts[0])), parts.Length == 1 ? 1 : new Setting($"{flag} {parts[0]}", parts[1]).Whole(1, MostPartitions));
    }
}
