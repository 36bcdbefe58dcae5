using System.Text;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Tests.Monitors;

/// <summary>A table that is fed by a script, in minutes from a Monday's midnight.</summary>
internal sealed class TableRun(string settings)
{
    public const int Day = 24 * 60;

    public static readonly DateTime Start = new(2025, 1, 6, 0, 0, 0, DateTimeKind.Utc);

    private readonly Random random = new(1);

    public SeriesTable Table { get; private set; } = Create(settings);

    public List<AlertEvent> Events { get; } = [];

    /// <summary>The events that open and close incidents, as <c>a silent</c> or <c>a returned</c>.</summary>
    public string[] Story =>
    [
        .. Events.Where(alert => alert.Change.Status is EventStatus.Firing or EventStatus.Resolved)
            .Select(alert => $"{alert.Series} {Spelling.Of(alert.Change.Reason) ?? Spelling.Of(alert.Change.Kind)}"),
    ];

    /// <summary>Each of the series, named by a letter, reports every minute.</summary>
    public TableRun Feed(string names, int from, int to, double deviation = 1)
    {
        for (int minute = from; minute < to; minute++)
        {
            foreach (char name in names)
            {
                Observe($"{name}", Start.AddMinutes(minute), deviation);
            }
        }

        return this;
    }

    public void Observe(string name, DateTime time, double deviation = 1) => Table.Observe(Encoding.UTF8.GetBytes(name), Normal.Sample(random, 0, deviation), time, Events);

    /// <summary>One record, whose readings share its time.</summary>
    public TableRun Record(int minute, params (string Series, double Value)[] readings)
    {
        foreach (var (series, value) in readings)
        {
            Table.Observe(Encoding.UTF8.GetBytes(series), value, Start.AddMinutes(minute), Events);
        }

        Table.EndRecord(Events);
        return this;
    }

    public IReadOnlyList<double> Analysed(string series) => Table.Find(series)!.Detector.GetHistory().Values;

    public TableRun Take(ActionKind kind, string name)
    {
        Table.Take(new TakenAction(kind, Start, kind == ActionKind.Mute ? Start.AddDays(1) : null, "", 0, 0), Table.Find(name)!, Events);
        return this;
    }

    /// <summary>Saves the table and restores it, as a restart or a reload does.</summary>
    public TableRun Reopen(string? newSettings = null)
    {
        using var saved = new MemoryStream();
        Table.Save(new BinaryWriter(saved));
        (saved.Position, Table) = (0, Create(newSettings ?? settings));
        Table.Restore(new BinaryReader(saved));
        Table.RestoreControls(new BinaryReader(saved));
        Table.ApplyRules(Events);
        return this;
    }

    private static SeriesTable Create(string settings) => new(MonitorOptions.Read(YamlFile.Parse($"{{ {settings} }}")).WithSnapshotOpened());
}
