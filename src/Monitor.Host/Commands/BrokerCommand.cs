using System.CommandLine;
using System.Runtime.InteropServices;
using Monitor.Host.Configuration;
using Monitor.Host.Kafka;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch broker</c>.</summary>
internal static class BrokerCommand
{
    private const int MostPartitions = 1024;

    public static Command Create()
    {
        var topics = new Option<string[]>("--topic")
        {
            HelpName = "NAME:PARTITIONS",
            Description = "A topic to create. Repeatable. Others are created when they are first written to.",
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command("broker", "Run the embedded Kafka broker, for trials and tests. It keeps 5 MiB a partition, in memory.") { topics };
        command.SetAction(async (parsed, cancellation) =>
        {
            (string Name, int Partitions)[] wanted = [.. (parsed.GetValue(topics) ?? []).Select(text => ReadTopic(topics.Name, text))];
            if (wanted.CountBy(topic => topic.Name).FirstOrDefault(topic => topic.Value > 1).Key is { } twice)
            {
                throw new UsageException($"{topics.Name}: {twice} is given twice.");
            }

            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
            using var broker = new EmbeddedBroker();
            Array.ForEach(wanted, topic => broker.CreateTopic(topic.Name, topic.Partitions));
            await parsed.InvocationConfiguration.Output.WriteLineAsync(broker.Address);
            await parsed.InvocationConfiguration.Output.FlushAsync(cancellation);
            await parsed.InvocationConfiguration.Error.WriteLineAsync("The embedded broker is running at the address above. Ctrl+C stops it.");
            await Task.Delay(Timeout.Infinite, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            void Stop(PosixSignalContext signal)
            {
                signal.Cancel = true;
                stop.Cancel();
            }
        });
        return command.WithExamples("sigmawatch broker --topic ticks:4 --topic sigmawatch-events:1");
    }

    private static (string Name, int Partitions) ReadTopic(string flag, string text)
    {
        string[] parts = text.Split(':', 2);
        return (TopicName.Read(new Setting(flag, parts[0])), parts.Length == 1 ? 1 : new Setting($"{flag} {parts[0]}", parts[1]).Whole(1, MostPartitions));
    }
}
