namespace Monitor.Sinks.Events;

/// <summary>How results are printed on stdout.</summary>
internal enum OutputFormat
{
    Text,
    Jsonl,
}

/// <summary>An event as one line of output.</summary>
internal static class EventText
{
    public static string ToLine(AlertEvent alert, OutputFormat format)
    {
        if (format == OutputFormat.Jsonl)
        {
            return EventJson.ToLine(alert);
        }

        string when = alert.Change.DetectedTime is { } time ? Spelling.Moment(time) : $"value {alert.Change.DetectedIndex}";
        return $"{when}  {Spelling.Of(alert.Change.Status).ToUpperInvariant(),-8}  {Spelling.Printable(alert.Summary)}";
    }
}
