using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The answers under <c>/api/v1/</c>.</summary>
internal static class Api
{
    public static IResult Series(IFleet fleet, Query query)
    {
        var found = new Leaders<SeriesSnapshot>(Orders.ByName, query.Offset + query.Limit);
        foreach (var series in fleet.Series().Where(query.Selects))
        {
            found.Add(series);
        }

        return List(query, found.Total, found.InOrder, WriteSeries);
    }

    public static IResult Incidents(IFleet fleet, Query query) =>
        List(query, [.. Orders.NewestFirst(fleet.OpenIncidents().Where(incident => query.Selects(incident.Latest)))], WriteIncident);

    public static IResult Events(IFleet fleet, Query query) => List(query, [.. fleet.RecentEvents().Where(query.Selects)], EventJson.Write);

    public static IResult History(IFleet fleet, Query query)
    {
        if (query.Find(fleet)?.History is not { } history)
        {
            return Error(StatusCodes.Status404NotFound, "This instance does not watch that series.");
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

    private static IResult List<T>(Query query, List<T> found, Action<Utf8JsonWriter, T> write) => List(query, found.Count, found, write);

    private static IResult List<T>(Query query, int total, IEnumerable<T> found, Action<Utf8JsonWriter, T> write) => Json(json =>
    {
        json.WriteNumber("total", total);
        json.WriteStartArray("items");
        foreach (var item in found.Skip(query.Offset).Take(query.Limit))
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

    private static void WriteIncident(Utf8JsonWriter json, OpenIncident incident)
    {
        json.WriteStartObject();
        json.WriteBoolean("live", incident.Live);
        json.WritePropertyName("event");
        EventJson.Write(json, incident.Latest);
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
        json.WriteEndObject();
    }
}
