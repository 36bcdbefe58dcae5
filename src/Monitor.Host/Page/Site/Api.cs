using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Monitor.Host.Journal;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The answers under <c>/api/v1/</c>.</summary>
internal static class Api
{
    public static IResult Series(SiteView view, Query query)
    {
        if (query.IsCsv)
        {
            throw new BadHttpRequestException("The list of series is only given as JSON.");
        }

        // Reading the state refuses a bad one, even when there is no series.
        _ = query.State;
        var found = new Leaders<SeriesSnapshot>(Orders.ByName, query.Offset + query.Limit);
        foreach (var series in view.Fleet.Series().Where(query.Selects))
        {
            found.Add(series);
        }

        return List(query, found.Total, found.InOrder, WriteSeries, view.Fleet.Gaps);
    }

    public static IResult Incidents(SiteView view, Query query)
    {
        var state = query.IncidentState;
        var found = view.Incidents(state, query.Selects, withPresentFigures: true);
        IReadOnlyList<string> gaps = [.. state == IncidentState.Ended ? [] : view.Fleet.Gaps, .. state == IncidentState.Open ? [] : RecordGaps(view)];
        return query.IsCsv
            ? Csv.Incidents(PageOf(query, found), view.Record)
            : List(query, found.Count, found, (json, row) => WriteIncident(json, row, view.Record), gaps);
    }

    public static IResult Events(SiteView view, Query query)
    {
        List<RecordedEvent> found = [.. view.Events().Where(recorded => query.Selects(recorded.Alert)).Reverse().OrderByDescending(recorded => recorded.Alert.Change.DetectedTime)];
        return query.IsCsv ? Csv.Events(PageOf(query, found)) : List(query, found.Count, found, (json, recorded) => EventJson.Write(json, recorded.Alert), RecordGaps(view));
    }

    public static IResult Actions(SiteView view, Query query)
    {
        List<RecordedAction> found = [.. view.Record.Actions().Where(query.Selects).Reverse()];
        return query.IsCsv ? Csv.Actions(PageOf(query, found)) : List(query, found.Count, found, WriteAction, RecordGaps(view));
    }

    public static IResult History(SiteView view, Query query)
    {
        if (query.Find(view.Fleet)?.History is not { } history)
        {
            return view.Fleet.IsWhole
                ? Error(StatusCodes.Status404NotFound, "sigmawatch does not watch that series.")
                : Error(StatusCodes.Status503ServiceUnavailable, string.Join(' ', view.Fleet.Gaps));
        }

        var csv = new StringBuilder(history.Times is null ? "value\n" : "time,value\n");
        for (int i = 0; i < history.Values.Count; i++)
        {
            csv.Append(CultureInfo.InvariantCulture, $"{(history.Times is { } times ? Spelling.Time(times[i]) + "," : "")}{history.Values[i]}\n");
        }

        return Results.File(Encoding.UTF8.GetBytes(csv.ToString()), "text/csv", FileName(query));
    }

    public static IResult Error(int status, string message) => Json(json => json.WriteString("error", message), status);

    private static string FileName(Query query)
    {
        const int Longest = 60;
        static string Safe(string name) => string.Concat(name.TakeLast(Longest).Select(c => char.IsLetterOrDigit(c) || c is '-' or '.' ? c : '_'));
        return $"{Safe(query.Monitor!)}-{Safe(query.Series!)}.csv";
    }

    private static string[] RecordGaps(SiteView view) => view.RecordGap is { } gap ? [gap] : [];

    private static IEnumerable<T> PageOf<T>(Query query, IEnumerable<T> found) => found.Skip(query.Offset).Take(query.Limit);

    private static IResult List<T>(Query query, int total, IEnumerable<T> found, Action<Utf8JsonWriter, T> write, IReadOnlyList<string> gaps) => Json(json =>
    {
        json.WriteNumber("total", total);
        if (gaps.Count > 0)
        {
            json.WriteString("incomplete", string.Join(' ', gaps));
        }

        json.WriteStartArray("items");
        foreach (var item in PageOf(query, found))
        {
            write(json, item);
        }

        json.WriteEndArray();
    });

    private static IResult Json(Action<Utf8JsonWriter> writeFields, int status = StatusCodes.Status200OK)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        return Results.Text(buffer.WrittenSpan, "application/json", status);
    }

    private static void WriteIncident(Utf8JsonWriter json, IncidentRow incident, EventRecord record)
    {
        json.WriteStartObject();
        json.WriteBoolean("live", incident.Live);
        json.WriteTime("opened_time", incident.Latest.Change.OpenedTime);
        json.WriteString("upset", record.MembershipOf(incident.Id)?.Upset);
        json.WriteFigure("ratio_now", incident.Latest.Change.RatioNow);
        json.WriteFigure("sd_now", incident.Latest.Change.SdNow);
        json.WritePropertyName("event");
        EventJson.Write(json, incident.Latest);
        json.WriteEndObject();
    }

    private static void WriteAction(Utf8JsonWriter json, RecordedAction taken)
    {
        json.WriteStartObject();
        json.WriteTime("time", taken.Action.Time);
        json.WriteString("action", Spelling.Of(taken.Action.Kind));
        json.WriteString("monitor", taken.Action.Monitor);
        json.WriteString("series", taken.Action.Series);
        json.WriteNumber("reached", taken.Reached);
        json.WriteTime("until", taken.Action.Until);
        json.WriteString("comment", taken.Action.Comment);
        json.WriteEndObject();
    }

    private static void WriteSeries(Utf8JsonWriter json, SeriesSnapshot series)
    {
        json.WriteStartObject();
        json.WriteString("monitor", series.Monitor);
        json.WriteString("series", series.Series);
        json.WriteString("state", Spelling.Of(series.Status.State));
        json.WriteNumber("count", series.Status.Count);
        json.WriteTime("last_time", series.Status.LastTime);
        json.WriteTime("last_change_time", series.Status.LastChangeTime);
        json.WriteFigure("variance_ratio", series.Status.VarianceRatio);
        json.WriteFigure("kurtosis", series.Status.Kurtosis);
        json.WriteFigure("variance_p_value", series.Status.VariancePValue);
        json.WriteFigure("kurtosis_p_value", series.Status.KurtosisPValue);
        json.WritePropertyName("restless");
        json.WriteRawValue(series.Status.IsRestless switch { true => "true", false => "false", null => "null" });
        json.WriteBoolean("muted", series.Status.IsMuted);
        json.WriteTime("muted_until", series.MutedUntil);
        json.WriteString("gate", Spelling.Of(series.Gate?.State));
        json.WriteTime("gate_since", series.Gate?.Since);
        json.WriteEndObject();
    }
}
