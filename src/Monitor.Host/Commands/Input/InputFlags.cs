using System.CommandLine;
using System.Text;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Lines;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Text;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Reports;

namespace Monitor.Host.Commands.Input;

/// <summary>The file, and the flags on how to read it, that <c>replay</c>, <c>test</c> and <c>inspect</c> share.</summary>
/// <param name="takesSeveral">Whether the command reads one file after another.</param>
internal sealed class InputFlags(bool takesSeveral = false)
{
    private const string FileHelp = "CSV, TSV, JSON Lines or one number a line, perhaps gzipped; - is standard input.";

    private readonly Argument<string> file = new("FILE") { Description = FileHelp };
    private readonly Argument<string[]> files = new("FILE") { Description = $"{FileHelp} Give the oldest first.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string[]> value = new("--value") { HelpName = "COL", Description = "A column of values, by name or by number from 1. Repeatable." };
    private readonly Option<string[]> time = new("--time") { HelpName = "COL|none", Description = "The column of times. Give it twice for a date and a time of day." };
    private readonly Option<string[]> series = new("--series") { HelpName = "COL|none", Description = "The column that names each row's series. Repeatable." };
    private readonly Option<string> config = Flag("--config", "FILE", "Take a monitor's settings and message format from this configuration.");
    private readonly Option<string> monitor = Flag("--monitor", "NAME", "Which monitor. Without --config, only the name in the events.");
    private readonly Option<string> encoding = Flag("--encoding", "NAME", "Such as windows-1251 or shift_jis. Default: Unicode, else windows-1252.");
    private readonly Option<string> separator = Flag("--separator", "CHAR", "A character, or comma, semicolon, tab, space or none.");
    private readonly Option<string> header = Flag("--header", "LINE|none", "The line with the columns' names.");
    private readonly Option<string> decimalMark = Flag("--decimal", "point|comma", "The decimal mark, where the file does not show it.");
    private readonly Option<string> dateOrder = Flag("--date-order", "dmy|mdy|ymd", "The order of day, month and year, where the file does not show it.");
    private readonly Option<bool> sort = new("--sort") { Description = "Sort by time a file that is only partly out of order." };
    private readonly Option<string> missing = Flag("--missing-values", "LIST", "Numbers that stand for no value, with commas, such as -9999.");
    private readonly (string Key, Option<string> Flag)[] settings =
    [
        MonitorFlags.Of("transform"),
        MonitorFlags.Of("wrap"),
        MonitorFlags.Of("timezone"),
        ("time_unit", Flag("--time-unit", "d|s|ms|us|ns", "What a time that is a number counts since 1970. Default: told from its size.")),
        ("time_format", Flag("--time-format", "FORMAT", "How times are written, such as '%d/%m/%Y %H:%M'; or spreadsheet, ticks or filetime.")),
    ];

    public void AddTo(Command command)
    {
        command.Add(takesSeveral ? files : file);
        Option[] flags = [value, time, series, .. settings.Select(setting => setting.Flag), config, monitor, missing, encoding, separator, header, decimalMark, dateOrder, sort];
        Array.ForEach(flags, command.Add);
    }

    public IReadOnlyList<string> Paths(ParseResult parsed) => takesSeveral ? parsed.GetRequiredValue(files) : [parsed.GetRequiredValue(file)];

    /// <param name="parsed">The command line.</param>
    /// <param name="detection">The command's further flags for a monitor's settings, if it has them.</param>
    /// <param name="path">Which of several files.</param>
    public CommandInput Open(ParseResult parsed, MonitorFlags? detection = null, string? path = null)
    {
        var section = MonitorSection(parsed);
        detection?.Overlay(parsed, section);
        var watching = MonitorOptions.Read(section);
        var options = new ReadOptions
        {
            ValueColumns = parsed.GetValue(value) ?? [],
            TimeColumns = parsed.GetValue(time) ?? [],
            SeriesColumns = parsed.GetValue(series) ?? [],
            Encoding = Given(parsed, encoding) is { } name ? EncodingOf(name) : null,
            Separator = Given(parsed, separator) is { } mark ? CsvOptions.SeparatorOf(mark) : null,
            HeaderLine = Given(parsed, header) is { } line ? line.Text() == ReadOptions.None ? 0 : line.Whole(0, 1000) : null,
            DecimalMark = Given(parsed, decimalMark)?.Choice<DecimalMark>(),
            DateOrder = Given(parsed, dateOrder)?.Choice<DateOrder>(),
            Sort = parsed.GetValue(sort),
            Messages = watching.Messages,
            HasMapping = parsed.GetValue(config) is not null,
            HasZone = section["timezone"] is not null,
            Topic = section["topic"]?.Texts() is [var topic, ..] ? topic : "value",
        };
        path ??= Paths(parsed)[0];

        // The command that reads several files writes a snapshot, which is meant to replace the monitor's own.
        var named = OutputGuard.TextsIn(section).Where(text => !takesSeveral || text != watching.SnapshotPath?.Text());
        var source = new SeriesFile(InputFile.Open(path), options);
        return new CommandInput(path, source, watching, new Hints(source, watching, key => section[key] is not null), parsed.InvocationConfiguration.Error)
        {
            Outputs = new OutputGuard([.. Paths(parsed), parsed.GetValue(config) ?? path, .. named]),
            Circumstances = new Circumstances(parsed.Tokens.Select(token => token.Value), parsed.GetValue(config) is null ? null : section),
        };
    }

    private static Option<string> Flag(string name, string helpName, string description) => new(name) { HelpName = helpName, Description = description };

    private static Setting? Given(ParseResult parsed, Option<string> flag) => parsed.GetValue(flag) is { } text ? new Setting(flag.Name, text) : null;

    private static Encoding EncodingOf(Setting name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name.Text().Replace("cp125", "windows-125", StringComparison.OrdinalIgnoreCase)) ?? Encoding.GetEncoding(name.Text());
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            throw name.Error($"{Excerpt.Of(name.Text())} is not a known encoding. Write it like utf-8, windows-1251, iso-8859-2, shift_jis or gbk.");
        }
    }

    private Section MonitorSection(ParseResult parsed)
    {
        var section = parsed.GetValue(config) is { } path ? DaemonOptions.LoadMonitor(path, parsed.GetValue(monitor)) : new Section("the command line");
        foreach (var (key, flag) in settings.Append(("name", monitor)))
        {
            if (Given(parsed, flag) is { } setting)
            {
                section.Override(key, setting);
            }
        }

        if (parsed.GetValue(missing) is { } list)
        {
            section.Override("missing_values", new Setting(missing.Name, [.. list.Split(',').Select(item => new Setting(missing.Name, item))]));
        }

        return section;
    }
}
