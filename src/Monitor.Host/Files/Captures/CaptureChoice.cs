using System.Text;
using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Lines;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Captures;

/// <summary>Tells captured messages, which go through the daemon's decoder, from a table.</summary>
internal static partial class CaptureChoice
{
    private const string InfluxWithTime = @"(?:(?:#[^\n]*|CREATE DATABASE [^\n]*|\r?)\n)*[^\s=,;{#](?:\\.|[^\s\\])* +(?:\\.|[^\s\\=,;])+=[^\n]* [0-9]{9,19}\r?(?:\n|\z)";

    // Without a time one line is weak evidence, so the next must look the same.
    private const string InfluxWithoutTime = @"[\w.-]+(?:,(?:\\.|[^\s\\])+=(?:\\.|[^\s\\])+)? [\w.-]+=[-0-9]\S*\r?(?:\n[\w.-]+[, ][\w.-]+=|\n?\z)";

    /// <summary>How to decode the file that starts like this; null where it is a table.</summary>
    public static MessageOptions? Of(string start, ReadOptions options)
    {
        if (options.Separator is not null || options.HeaderLine is not null || FormatOf(start, options) is not { } format)
        {
            return null;
        }

        var messages = options.Messages;
        var mapping = format == MessageFormat.Influx && messages.Format != format ? InfluxLine.WithDefaults(Bare(messages.Mapping)) : messages.Mapping;
        return messages with { Format = format, Mapping = WithFlags(mapping, options) };
    }

    /// <summary>The file's records. An array is one of them where the monitor's paths begin in it, and otherwise holds several.</summary>
    public static IRecordSource RecordsOf(InputFile file, MessageOptions messages, ReadOptions options)
    {
        bool keepsArrays = options is { HasMapping: true, ValueColumns: [] } && messages.Mapping.Values.Any(path => path.Steps[0].Kind is not (StepKind.Key or StepKind.EveryKey))
            && !RecordReader.IsIndented(file.Start) && GivesReadings(file.Start, messages);
        var records = keepsArrays ? new RecordReader(file.OpenText(forTheLastTime: true), messages.MaxRecordBytes, acrossLines: false)
            : RecordReader.Of(file, messages.MaxRecordBytes, forTheLastTime: true);
        return messages.Format is MessageFormat.Influx or MessageFormat.Csv ? new QuotedRecords(records, messages.MaxRecordBytes) : records;
    }

    private static bool GivesReadings(string start, MessageOptions messages)
    {
        CaptureDecoder decoder = new(messages);
        Trial trial = new();
        foreach (string line in start.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        {
            decoder.Decode(new RawMessage("topic", "key"u8, Encoding.UTF8.GetBytes(line), null), trial);
        }

        return trial.HasReading;
    }

    private static MessageFormat? FormatOf(string start, ReadOptions options)
    {
        var configured = options.Messages.Format;
        string[] flags = [.. options.ValueColumns, .. options.TimeColumns, .. options.SeriesColumns];

        // A monitor's format decides, unless the file is an export that it makes nothing of. Lines of CSV and bare numbers could be either.
        if (KcatEnvelope.Begins(start) || (options.HasMapping && configured is not (MessageFormat.Csv or MessageFormat.Number) && GivesReadings(start, options.Messages)))
        {
            return configured;
        }

        if (RecordReader.LooksLikeJson(start))
        {
            return options.HasMapping && configured is MessageFormat.Json or MessageFormat.Avro or MessageFormat.Protobuf ? configured
                : flags.Any(flag => flag.AsSpan().ContainsAny('[', '*')) ? MessageFormat.Json : null;
        }

        // CSV with a header is an export, whose columns may stand in another order.
        bool isBareCsv = options.Messages.Csv is { } csv && flags.Length == 0
            && start.Split('\n')[0].Split(csv.Separator).Any(cell => CellKinds.Of(cell.Trim().Trim('"')).IsData());
        return LineProtocol().IsMatch(start) ? MessageFormat.Influx : isBareCsv ? MessageFormat.Csv : null;
    }

    private static FieldMapping Bare(FieldMapping mapping) =>
        new() { Zone = mapping.Zone, TimeUnit = mapping.TimeUnit, TimeFormat = mapping.TimeFormat, MissingValues = mapping.MissingValues };

    private static FieldMapping WithFlags(FieldMapping mapping, ReadOptions options)
    {
        static List<FieldPath>? Paths(IReadOnlyList<string> names, string flag) => names.Count == 0 ? null : [.. names.Distinct().Select(name =>
            name is FieldMapping.RecordKey or FieldMapping.RecordTopic && flag == "--series" ? new FieldPath(name, []) : FieldPath.Parse(name, new Setting(flag, name)))];

        mapping = mapping with
        {
            Values = Paths(options.ValueColumns, "--value") ?? mapping.Values,
            Time = Paths(options.TimeColumns, "--time")?[0] ?? mapping.Time,
            NamesTime = mapping.NamesTime || options.TimeColumns is [not ReadOptions.None, ..],
            Series = Paths(options.SeriesColumns is [ReadOptions.None] ? [FieldMapping.RecordTopic] : options.SeriesColumns, "--series") ?? mapping.Series,
        };
        return (mapping.Series ?? []).Append(mapping.Time).FirstOrDefault(path => !mapping.Values.All(path.Accompanies)) is { } apart
            ? throw new UsageException($"{Excerpt.Of(apart.Text)} repeats apart from the value. Each [] and * in it must also be in --value.")
            : mapping;
    }

    [GeneratedRegex($@"\A(?:{InfluxWithTime}|{InfluxWithoutTime})", RegexOptions.NonBacktracking)]
    private static partial Regex LineProtocol();

    private sealed class Trial : IReadingReceiver
    {
        public bool HasReading { get; private set; }

        public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time) => HasReading = true;

        public void Reject(RejectReason reason, string detail) => HasReading |= reason is RejectReason.BadTime or RejectReason.BadQuality or RejectReason.MissingValue;
    }
}
