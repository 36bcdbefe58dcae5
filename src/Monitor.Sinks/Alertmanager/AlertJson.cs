using System.Buffers;
using System.Text.Json;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Sinks.Alertmanager;

/// <summary>Alerts in the form of Alertmanager's API v2. Every label and annotation is a string: one number would lose the batch.</summary>
internal sealed class AlertJson(Func<AlertEvent, AlertLabels> labelsOf, Uri page)
{
    private const string AlertName = "SeriesChanged";
    private const string ShippedRunbook = "docs/runbook.md#serieschanged";

    public byte[] ToUtf8(IEnumerable<DueAlert> alerts)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartArray();
            foreach (var alert in alerts)
            {
                Write(json, alert);
            }

            json.WriteEndArray();
        }

        return buffer.WrittenSpan.ToArray();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<(string Name, string? Value)> texts)
    {
        json.WriteStartObject(name);
        foreach (var text in texts.Where(text => text.Value is not null))
        {
            json.WriteString(text.Name, text.Value);
        }

        json.WriteEndObject();
    }

    private static string? Figure(double? figure) => figure is { } known ? Spelling.Figure(known) : null;

    private static string? Time(DateTime? time) => time is { } known ? Spelling.Time(known) : null;

    private void Write(Utf8JsonWriter json, DueAlert due)
    {
        var alert = (due.Resolves ? due.Alert.Ending : null) ?? due.Alert.Latest;
        var (change, own) = (alert.Change, labelsOf(alert));
        string link = SeriesAddress.Below(page, SeriesAddress.Page(alert.Monitor, alert.Series));
        json.WriteStartObject();
        WriteTexts(json, "labels",
        [
            ("alertname", AlertName), ("monitor", alert.Monitor), ("series", alert.Series), ("kind", Spelling.Of(change.Kind)),
            ("direction", Spelling.Of(change.Direction)), ("severity", own.Severity), .. own.Labels.Select(label => (label.Key, (string?)label.Value)),
        ]);
        WriteTexts(json, "annotations",
        [
            ("summary", Spelling.Printable(alert.Summary)), ("incident", alert.Incident), ("reason", Spelling.Of(change.Reason)),
            ("change_time", Time(change.ChangeTime)), ("detected_time", Time(change.DetectedTime)),
            ("before", Figure(change.Before)), ("after", Figure(change.After)),
            ("ratio", Figure(change.Ratio)), ("ratio_low", Figure(change.RatioLow)), ("ratio_high", Figure(change.RatioHigh)),
            ("page_url", link), own.Runbook is { } runbook ? ("runbook_url", runbook.AbsoluteUri) : ("runbook", ShippedRunbook),
        ]);
        json.WriteTime("startsAt", due.Alert.StartsAt.UtcDateTime);
        json.WriteTime("endsAt", due.EndsAt.UtcDateTime);
        json.WriteString("generatorURL", link);
        json.WriteEndObject();
    }
}
