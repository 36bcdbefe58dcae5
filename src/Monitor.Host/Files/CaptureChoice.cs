using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Lines;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files;

/// <summary>Tells captured messages, which go through the daemon's decoder, from a table.</summary>
internal static partial class CaptureChoice
{
    /// <summary>How to decode the file that starts like this; null where it is a table.</summary>
    public static MessageOptions? Of(string start, ReadOptions options)
    {
        var messages = options.Messages;
        string[] named = [.. options.ValueColumns, .. options.TimeColumns, .. options.SeriesColumns];
        bool isJsonFormat = messages.Format is MessageFormat.Json or MessageFormat.Avro;
        var chosen = options.Separator is not null || options.HeaderLine is not null ? null
            : KcatEnvelope.Begins(start) ? messages
            : RecordReader.LooksLikeJson(start) ? (options.HasMapping && isJsonFormat) || named.Any(name => name.Contains('[') || name.Contains('*')) ? messages with { Format = MessageFormat.Json } : null
            : LineProtocol().IsMatch(start) ? messages.Format == MessageFormat.Influx ? messages : messages with { Format = MessageFormat.Influx, Mapping = InfluxLine.WithDefaults(Bare(messages.Mapping)) }
            : messages.Csv is { } csv && named.Length == 0 && start.Split('\n')[0].Split(csv.Separator).Any(cell => CellKinds.Of(cell.Trim().Trim('"')).IsData()) ? messages
            : null;

        // Avro is captured as JSON, so no registry is asked.
        return chosen is null ? null : chosen with
        {
            Format = chosen.Format == MessageFormat.Avro ? MessageFormat.Json : chosen.Format,
            Registry = null,
            Mapping = WithFlags(chosen.Mapping, options),
        };
    }

    private static FieldMapping Bare(FieldMapping mapping) => new() { Zone = mapping.Zone, TimeUnit = mapping.TimeUnit, MissingValues = mapping.MissingValues };

    private static FieldMapping WithFlags(FieldMapping mapping, ReadOptions options)
    {
        static List<FieldPath>? Paths(IReadOnlyList<string> names, string flag) => names.Count == 0 ? null : [.. names.Distinct().Select(name =>
            name is FieldMapping.RecordKey or FieldMapping.RecordTopic && flag == "--series" ? new FieldPath(name, []) : FieldPath.Parse(name, new Setting(flag, name)))];

        mapping = mapping with
        {
            Values = Paths(options.ValueColumns, "--value") ?? mapping.Values,
            Time = Paths(options.TimeColumns, "--time")?[0] ?? mapping.Time,
            Series = Paths(options.SeriesColumns is [ReadOptions.None] ? [FieldMapping.RecordTopic] : options.SeriesColumns, "--series") ?? mapping.Series,
        };
        return (mapping.Series ?? []).Append(mapping.Time).FirstOrDefault(path => !mapping.Values.All(path.Accompanies)) is { } apart
            ? throw new UsageException($"{Excerpt.Of(apart.Text)} repeats apart from the value. Each [] and * in it must also be in --value.")
            : mapping;
    }

    [GeneratedRegex(@"\A(?:(?:#[^\n]*|\r?)\n)*[^\s=,;{#](?:\\.|[^\s\\])* +(?:\\.|[^\s\\=,;])+=[^\n]* [0-9]{9,19}\r?(?:\n|\z)|\A[\w.-]+(?:,(?:\\.|[^\s\\])+=(?:\\.|[^\s\\])+)? [\w.-]+=[-0-9]\S*\r?(?:\n[\w.-]+[, ][\w.-]+=|\n?\z)", RegexOptions.NonBacktracking)]
    private static partial Regex LineProtocol();
}
