using System.CommandLine;
using Microsoft.Extensions.Logging;
using Microsoft.Win32.SafeHandles;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Sinks.Stdout;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch run</c>.</summary>
internal static class RunCommand
{
    private enum Verbosity
    {
        Debug = LogLevel.Debug,
        Info = LogLevel.Information,
        Warning = LogLevel.Warning,
        Error = LogLevel.Error,
    }

    public static Command Create()
    {
        var config = new Option<string>("--config") { Required = true, HelpName = "FILE", Description = "The configuration. SIGHUP reads it again." };
        var watch = new Option<bool>("--watch-config") { Description = "Also read the configuration again whenever the file changes." };
        var format = new FormatFlag();
        var logFormat = new Option<string>("--log-format") { HelpName = "text|json", Description = "How logs are written to stderr. Default: text." };
        var logLevel = new Option<string>("--log-level") { HelpName = "debug|info|warning|error", Description = "The least that is logged. Default: info." };
        var command = new Command("run", "Run the daemon: read Kafka, raise events, serve metrics and the page.") { config, watch, format, logFormat, logLevel };
        command.SetAction((parsed, cancellation) => DaemonHost.RunAsync(
            new Launch(
                () => DaemonOptions.Load(parsed.GetRequiredValue(config)).WithSnapshotsOpened(),
                new StdoutSink(OpenPipe() ?? parsed.InvocationConfiguration.Output, format.Read(parsed)),
                new Setting(logFormat.Name, parsed.GetValue(logFormat) ?? "text").Choice<LogFormat>(),
                (LogLevel)new Setting(logLevel.Name, parsed.GetValue(logLevel) ?? "info").Choice<Verbosity>())
            {
                Watch = parsed.GetValue(watch) ? new ConfigWatch(parsed.GetRequiredValue(config)) : null,
            },
            stop: cancellation));
        return command.WithExamples("sigmawatch run --config config/plant.yaml", "sigmawatch run --config market.yaml --format jsonl --log-format json");
    }

    // The console's own stream hides a pipe whose reader has gone, and its events would count as delivered.
    private static StreamWriter? OpenPipe() =>
        !OperatingSystem.IsWindows() && Console.IsOutputRedirected && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe
            ? new StreamWriter(pipe)
            : null;
}
