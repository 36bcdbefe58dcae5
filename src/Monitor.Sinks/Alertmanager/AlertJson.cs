using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Sinks.Alertmanager;

/// <summary>Alerts in the form of Alertmanager's API v2. Every label and annotation is a string: one number would lose the batch.</summary>
internal sealed class AlertJson(Func<AlertEvent, AlertLabels> labelsOf, Uri page)
{
    private const string ChangeAlert = "SeriesChanged";
    private const string FeedAlert = "FeedSilent";
    private const string UpsetAlert = "GroupChanged";
    private const string Late = " It began while sigmawatch was not reading, and has lasted so long that it already counts as normal.";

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

    private static IEnumerable<(string, string?)> Added(AlertLabels own) => [("severity", own.Severity), .. own.Labels.Select(label => (label.Key, (string?)label.Value))];

    private (string, string?) Runbook(AlertLabels own, string alertName) => own.Runbook is { } runbook
        ? ("runbook_url", runbook.AbsoluteUri)
        : ("runbook", SeriesAddress.Below(page, $"docs/runbook.md#{alertName.ToLowerInvariant()}"));

    private void WriteFeed(Utf8JsonWriter json, AlertEvent alert, AlertLabels own, string link)
    {
        WriteTexts(json, "labels", [("alertname", FeedAlert), ("monitor", alert.Monitor), .. Added(own)]);
        WriteTexts(json, "annotations",
        [
            ("summary", $"Monitor {alert.Monitor} has received no value since {Spelling.Moment(alert.Change.ChangeTime!.Value)}."),
            ("change_time", Time(alert.Change.ChangeTime)), ("page_url", link), Runbook(own, FeedAlert),
        ]);
    }

    private void WriteUpset(Utf8JsonWriter json, AlertEvent alert, AlertLabels own, string link)
    {
        var change = alert.Change;
        WriteTexts(json, "labels",
        [
            ("alertname", UpsetAlert), ("monitor", alert.Monitor), ("series", alert.Series), ("kind", Spelling.Of(change.Kind)), (AlertLabels.Upset, alert.Incident), .. Added(own),
        ]);
        WriteTexts(json, "annotations",
        [
            ("summary", Spelling.Printable(alert.Summary)), ("incident", alert.Incident), ("reason", Spelling.Of(change.Reason)),
            ("change_time", Time(change.ChangeTime)), ("detected_time", Time(change.DetectedTime)), ("page_url", link), Runbook(own, UpsetAlert),
        ]);
    }

    private void WriteChange(Utf8JsonWriter json, AlertEvent alert, AlertLabels own, string link, bool isLate)
    {
        var change = alert.Change;
        WriteTexts(json, "labels",
        [
            ("alertname", ChangeAlert), ("monitor", alert.Monitor), ("series", alert.Series), ("kind", Spelling.Of(change.Kind)), ("direction", Spelling.Of(change.Direction)),
            (AlertLabels.Escalation, change.Escalation > 0 ? change.Escalation.ToString(CultureInfo.InvariantCulture) : null), .. Added(own),
        ]);
        WriteTexts(json, "annotations",
        [
            ("summary", Spelling.Printable(alert.Summary) + (isLate ? Late : "")), ("incident", alert.Incident), ("reason", Spelling.Of(change.Reason)),
            ("change_time", Time(change.ChangeTime)), ("detected_time", Time(change.DetectedTime)),
            ("before", Figure(change.Before)), ("after", Figure(change.After)),
            ("ratio", Figure(change.Ratio)), ("ratio_low", Figure(change.RatioLow)), ("ratio_high", Figure(change.RatioHigh)),
            ("sd_before", Figure(change.SdBefore)), ("sd_after", Figure(change.SdAfter)), ("ratio_now", Figure(change.RatioNow)), ("sd_now", Figure(change.SdNow)),
            ("page_url", link), Runbook(own, ChangeAlert),
        ]);
    }

    private void Write(Utf8JsonWriter json, DueAlert due)
    {
        var alert = (due.Resolves ? due.Alert.Ending : null) ?? due.Alert.Latest;
        bool isOfAFeed = FeedStatus.IsOfAFeed(alert);
        string link = SeriesAddress.Below(page, isOfAFeed ? "" : SeriesAddress.Page(alert));
        json.WriteStartObject();
        if (isOfAFeed)
        {
            WriteFeed(json, alert, labelsOf(alert), link);
        }
        else if (alert.Upset is not null)
        {
            WriteUpset(json, alert, labelsOf(alert), link);
        }
        else
        {
            WriteChange(json, alert, labelsOf(alert), link, due.Alert.IsLate && !due.Resolves);
        }

        json.WriteTime("startsAt", due.Alert.StartsAt.UtcDateTime);
        json.WriteTime("endsAt", due.EndsAt.UtcDateTime);
        json.WriteString("generatorURL", link);
        json.WriteEndObject();
    }
}
