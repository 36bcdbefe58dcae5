using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Monitor.Sinks.Events;

namespace Monitor.Host.Daemon;

/// <summary>Writes each log entry as one line, for people or as flat JSON.</summary>
internal sealed class LogLines(LogFormat format, TimeProvider time) : ConsoleFormatter(nameof(LogLines))
{
    public const string Category = "sigmawatch";

    public static void AddTo(ILoggingBuilder logging, LogFormat format, LogLevel level, TimeProvider time)
    {
        logging.Services.AddSingleton<ConsoleFormatter>(new LogLines(format, time));
        logging.AddConsole(console =>
        {
            console.FormatterName = nameof(LogLines);
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A stderr that nobody reads must not stop detection.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });

        // The host's own account of a failed start repeats the command's message, with a stack trace.
        logging.SetMinimumLevel(LogLevel.Error).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None).AddFilter(Category, level);
    }

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        string message = logEntry.Formatter(logEntry.State, logEntry.Exception) + (logEntry.Exception is { } fault ? $" {fault}" : "");
        string level = logEntry.LogLevel switch
        {
            LogLevel.Information => "info",
            LogLevel.Warning => "warning",
            > LogLevel.Warning => "error",
            _ => "debug",
        };
        textWriter.WriteLine(format == LogFormat.Json
            ? AsJson(level, message, logEntry.State as IEnumerable<KeyValuePair<string, object?>> ?? [])
            : string.Create(CultureInfo.InvariantCulture, $"{time.GetUtcNow():yyyy-MM-dd HH:mm:ss}Z {level}: {Spelling.Printable(message)}"));
    }

    private string AsJson(string level, string message, IEnumerable<KeyValuePair<string, object?>> fields)
    {
        using var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            json.WriteString("time", time.GetUtcNow().UtcDateTime);
            json.WriteString("level", level);
            json.WriteString("message", message);
            foreach (var (key, value) in fields.Where(field => field.Key is not ("{OriginalFormat}" or "Message")))
            {
                json.WritePropertyName(JsonNamingPolicy.SnakeCaseLower.ConvertName(key));
                if (value is int or long or double and >= double.MinValue and <= double.MaxValue)
                {
                    json.WriteNumberValue(Convert.ToDouble(value, CultureInfo.InvariantCulture));
                }
                else
                {
                    json.WriteStringValue(Convert.ToString(value, CultureInfo.InvariantCulture));
                }
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(line.GetBuffer(), 0, (int)line.Length);
    }
}
