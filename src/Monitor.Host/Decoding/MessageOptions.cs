using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Lines;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Protobuf;
using Monitor.Host.Decoding.Registry;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding;

internal enum MessageFormat
{
    Json,
    Number,
    Csv,
    Influx,
    Avro,
    Protobuf,
}

/// <summary>How a monitor's records are read.</summary>
internal sealed record MessageOptions
{
    public MessageFormat Format { get; init; }

    public FieldMapping Mapping { get; init; } = new();

    public CsvOptions? Csv { get; init; }

    public RegistryOptions? Registry { get; init; }

    public ProtobufOptions? Protobuf { get; init; }

    public int MaxRecordBytes { get; init; } = MessageLimits.DefaultRecordBytes;

    /// <summary>The settings that decide what a series' name and values mean.</summary>
    public string StateKey => $"format={Spelling.Of(Format)} {Mapping.StateKey}";

    public static MessageOptions Read(Section monitor, TimeZoneInfo zone)
    {
        var mapping = new FieldMapping
        {
            Zone = zone,
            TimeUnit = monitor["time_unit"]?.Choice<TimeUnit>() ?? TimeUnit.Auto,
            TimeFormat = monitor["time_format"] is { } written ? TimeFormat.Read(written) : null,
            MissingValues = [.. monitor["missing_values"]?.List().Select(item => item.Number()) ?? []],
        };
        var format = monitor["format"]?.Choice<MessageFormat>() ?? MessageFormat.Json;
        RefuseUnless(format == MessageFormat.Csv, monitor, "this needs format: csv.", "columns", "separator", "decimal");
        RefuseUnless(format is MessageFormat.Avro or MessageFormat.Json or MessageFormat.Protobuf, monitor, "this needs format: avro, json or protobuf.", "schema_registry");
        RefuseUnless(format == MessageFormat.Protobuf, monitor, "this needs format: protobuf.", "descriptor_set", "message_type");
        RefuseUnless(mapping.TimeUnit == TimeUnit.Auto, monitor, "give either a time format or a time unit.", "time_format");
        RefuseUnless(format != MessageFormat.Number, monitor, "a bare number has no fields: its key names the series, and its timestamp is the time.", "fields", "where");
        var csv = format == MessageFormat.Csv ? CsvOptions.Read(monitor) : null;
        mapping = (format == MessageFormat.Influx ? InfluxLine.WithDefaults(mapping) : mapping).With(monitor, csv is null ? FieldPath.Parse : csv.PathOf);
        if (csv is not null && mapping.Values is [{ Text: "value" }] && !csv.Columns.Contains("value"))
        {
            throw monitor.Required("columns").Error("call one of them value, or name the value's column in fields.value.");
        }

        var protobuf = format == MessageFormat.Protobuf ? ProtobufOptions.Read(monitor) : null;
        if (protobuf is not null && SchemaPaths.FaultOf(mapping, protobuf.Message) is { } fault)
        {
            throw monitor["fields"]?.Error(fault) ?? monitor.Error(fault);
        }

        return new MessageOptions
        {
            Format = format,
            Mapping = mapping,
            Csv = csv,
            Protobuf = protobuf,
            Registry = (format == MessageFormat.Avro ? monitor.Required("schema_registry") : monitor["schema_registry"]) is { } registry ? RegistryOptions.Read(registry) : null,
            MaxRecordBytes = monitor["max_record_bytes"]?.Whole(16, MessageLimits.LargestRecordBytes) ?? MessageLimits.DefaultRecordBytes,
        };
    }

    public string Describe() => Spelling.Of(Format) + (Format == MessageFormat.Number ? ""
        : $", with the value in {string.Join(", ", Mapping.Values.Select(path => Excerpt.Of(path.Text)))} and the time in {Excerpt.Of(Mapping.Time.Text)}");

    /// <summary>A decoder for one thread. Dispose of it if it is disposable.</summary>
    public IMessageDecoder CreateDecoder() => new SizeGuard(MaxRecordBytes, Format switch
    {
        MessageFormat.Number => new NumberDecoder(Mapping.MissingValues),
        MessageFormat.Csv => new LineDecoder(new CsvLine(Csv!), Mapping),
        MessageFormat.Influx => new LineDecoder(new InfluxLine(Mapping), Mapping),
        MessageFormat.Protobuf => new ProtobufDecoder(Protobuf!, Mapping, Registry),
        _ => Registry is null ? new JsonDecoder(Mapping) : new RegistryDecoder(Registry, Mapping, TimeProvider.System),
    });

    private static void RefuseUnless(bool applies, Section monitor, string cause, params string[] keys)
    {
        if (keys.Select(key => monitor[key]).ToList().Find(setting => setting is not null) is { } stray && !applies)
        {
            throw stray.Error(cause);
        }
    }
}
