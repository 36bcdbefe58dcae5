using Microsoft.Extensions.Logging;
using Monitor.Sinks;

namespace Monitor.Host.Daemon;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>What a command decides for the daemon's whole life.</summary>
/// <param name="LoadOptions">Called at the start and on each reload.</param>
/// <param name="Stdout">The sink behind <c>sinks.stdout</c>.</param>
/// <param name="LogFormat">How logs are written to stderr.</param>
/// <param name="LogLevel">The least that is logged.</param>
internal sealed record Launch(Func<DaemonOptions> LoadOptions, IEventSink Stdout, LogFormat LogFormat, LogLevel LogLevel)
{
    /// <summary>Null unless a change of the file reloads it.</summary>
    public ConfigWatch? Watch { get; init; }
}
