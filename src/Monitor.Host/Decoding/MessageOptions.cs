using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding;

internal enum MessageFormat
{
    Json,
    Number,
}

/// <summary>How a monitor's records are read.</summary>
internal sealed record MessageOptions
{
    public MessageFormat Format { get; init; }

    public FieldMapping Mapping { get; init; } = new();

    public int MaxRecordBytes { get; init; } = MessageLimits.DefaultRecordBytes;

    /// <summary>The settings that decide what a series' name and values mean.</summary>
    public string StateKey => $"format={Spelling.Of(Format)} {Mapping.StateKey}";

    public static MessageOptions Read(Section monitor, TimeZoneInfo zone)
    {
        var mapping = new FieldMapping
        {
            Zone = zone,
            TimeUnit = monitor["time_unit"]?.Choice<TimeUnit>() ?? TimeUnit.Auto,
            MissingValues = [.. monitor["missing_values"]?.List().Select(item => item.Number()) ?? []],
        };
        return new MessageOptions
        {
            Format = monitor["format"]?.Choice<MessageFormat>() ?? MessageFormat.Json,
            Mapping = mapping.With(monitor, FieldPath.Parse),
            MaxRecordBytes = monitor["max_record_bytes"]?.Whole(16, MessageLimits.LargestRecordBytes) ?? MessageLimits.DefaultRecordBytes,
        };
    }

    public string Describe() => $"{Spelling.Of(Format)}, with the value in {string.Join(", ", Mapping.Values.Select(path => Excerpt.Of(path.Text)))}";

    /// <summary>A decoder for one thread. Dispose of it if it is disposable.</summary>
    public IMessageDecoder CreateDecoder() => new SizeGuard(MaxRecordBytes, Format switch
    {
        MessageFormat.Number => new NumberDecoder(Mapping.MissingValues),
        _ => new JsonDecoder(Mapping),
    });
}
