using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;
using Monitor.Host.Journal;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Site;

/// <summary>The record as CSV files.</summary>
internal static class Csv
{
    public static IResult Events(IEnumerable<RecordedEvent> events) => File(
        "events.csv",
        events,
        [
            ("id", row => row.Alert.IdWithin(row.Incident)), ("incident", row => row.Incident), ("detected_time", row => row.Alert.Change.DetectedTime),
            ("status", row => Spelling.Of(row.Alert.Change.Status)), .. Described<RecordedEvent>(row => row.Alert),
        ]);

    /// <param name="incidents">The rows.</param>
    /// <param name="record">Knows their upsets.</param>
    /// <param name="forASpreadsheet">Begins the file with the mark without which Excel misreads UTF-8.</param>
    public static IResult Incidents(IEnumerable<IncidentRow> incidents, EventRecord record, bool forASpreadsheet = false) => File(
        "incidents.csv",
        incidents,
        [
            ("incident", row => row.Id), ("opened_time", row => row.Latest.Change.OpenedTime), ("ended_time", row => row.IsOpen ? null : row.Latest.Change.DetectedTime),
            ("upset", row => record.MembershipOf(row.Id)?.Upset), .. Described<IncidentRow>(row => row.Latest with { Change = row.Told }),
        ],
        forASpreadsheet);

    public static IResult Actions(IEnumerable<RecordedAction> actions, bool forASpreadsheet = false) => File(
        "actions.csv",
        actions,
        [
            ("time", row => row.Action.Time), ("action", row => Spelling.Of(row.Action.Kind)), ("monitor", row => row.Action.Monitor), ("series", row => row.Action.Series),
            ("reached", row => (double)row.Reached), ("until", row => row.Action.Until), ("comment", row => row.Action.Comment),
        ],
        forASpreadsheet);

    private static (string, Func<T, object?>)[] Described<T>(Func<T, AlertEvent> alert) =>
    [
        ("monitor", row => alert(row).Monitor), ("series", row => alert(row).Series),
        ("kind", row => Spelling.Of(alert(row).Change.Kind)), ("direction", row => Spelling.Of(alert(row).Change.Direction)),
        ("change_time", row => alert(row).Change.ChangeTime), ("reason", row => Spelling.Of(alert(row).Change.Reason)),
        ("ratio", row => alert(row).Change.Ratio), ("sd_before", row => alert(row).Change.SdBefore), ("sd_after", row => alert(row).Change.SdAfter),
        ("summary", row => alert(row).Summary), ("comment", row => alert(row).Comment),
    ];

    private static IResult File<T>(string name, IEnumerable<T> rows, (string Head, Func<T, object?> Cell)[] columns, bool hasMark = false)
    {
        var csv = new StringBuilder(hasMark ? "\uFEFF" : "").AppendJoin(',', columns.Select(column => column.Head)).Append('\n');
        foreach (var row in rows)
        {
            csv.AppendJoin(',', columns.Select(column => Cell(column.Cell(row)))).Append('\n');
        }

        return Results.File(Encoding.UTF8.GetBytes(csv.ToString()), "text/csv; charset=utf-8", name);
    }

    private static string Cell(object? content) => content switch
    {
        DateTime time => Spelling.Time(time),
        double figure when double.IsFinite(figure) => figure.ToString(CultureInfo.InvariantCulture),
        string { Length: > 0 } text => Text(Spelling.Printable(text)),
        _ => "",
    };

    // A spreadsheet runs a cell with such a start as a formula, even in quotes.
    private static string Text(string text)
    {
        string guard = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return $"\"{guard}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
