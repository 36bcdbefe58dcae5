using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Kafka;

/// <summary>The headers that say which input record a produced record stems from.</summary>
internal static class SourceHeaders
{
    private const string Topic = "source.topic";
    private const string Partition = "source.partition";
    private const string Offset = "source.offset";

    public static Headers Of(RecordPlace source) =>
        new Headers().With(Topic, source.Topic).With(Partition, source.Partition).With(Offset, source.Offset);

    public static bool AreFrom(this Headers headers, SourcePartition source) =>
        headers.Text(Topic) == source.Topic && headers.Number(Partition) == source.Partition;

    public static Headers With(this Headers headers, string name, string text)
    {
        headers.Add(name, Encoding.UTF8.GetBytes(text));
        return headers;
    }

    public static Headers With(this Headers headers, string name, long number) => headers.With(name, number.ToString(CultureInfo.InvariantCulture));

    public static string? Text(this Headers headers, string name) =>
        headers.TryGetLastBytes(name, out byte[]? bytes) && bytes is not null ? Encoding.UTF8.GetString(bytes) : null;

    public static long? Number(this Headers headers, string name) =>
        long.TryParse(headers.Text(name), CultureInfo.InvariantCulture, out long number) ? number : null;
}
