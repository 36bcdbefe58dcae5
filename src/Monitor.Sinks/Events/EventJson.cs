using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Monitor.Sinks.Events;

/// <summary>An event as the JSON object that every sink and the API give out.</summary>
internal static class EventJson
{
    private const int Schema = 1;

    public static string ToLine(AlertEvent alert) => Encoding.UTF8.GetString(ToUtf8(alert));

    public static byte[] ToUtf8(AlertEvent alert)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer))
        {
            Write(json, alert);
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static void Write(Utf8JsonWriter json, AlertEvent alert)
    {
        var change = alert.Change;
        json.WriteStartObject();
        json.WriteNumber("schema", Schema);
        json.WriteString("id", alert.Id);
        json.WriteString("incident", alert.Incident);
        json.WriteString("monitor", alert.Monitor);
        json.WriteString("series", alert.Series);
        json.WriteString("status", Spelling.Of(change.Status));
        json.WriteString("kind", Spelling.Of(change.Kind));
        json.WriteString("direction", Spelling.Of(change.Direction));
        json.WriteString("reason", Spelling.Of(change.Reason));
        json.WriteNumber("change_index", change.ChangeIndex);
        json.WriteTime("change_time", change.ChangeTime);
        json.WriteNumber("detected_index", change.DetectedIndex);
        json.WriteTime("detected_time", change.DetectedTime);
        json.WriteFigure("length", change.Length);
        json.WriteFigure("before", change.Before);
        json.WriteFigure("after", change.After);
        json.WriteFigure("ratio", change.Ratio);
        json.WriteFigure("ratio_low", change.RatioLow);
        json.WriteFigure("ratio_high", change.RatioHigh);
        json.WriteFigure("sd_before", change.SdBefore);
        json.WriteFigure("sd_after", change.SdAfter);
        json.WriteString("explanation", change.Explanation);
        json.WriteNumber("escalation", change.Escalation);
        json.WriteString("detector", Spelling.Of(change.Detector));
        json.WriteString("summary", alert.Summary);
        json.WriteString("comment", alert.Comment);
        WriteMembers(json, alert.Upset?.Members);
        json.WriteEndObject();
    }

    /// <summary>The id in a line that <see cref="Write"/> wrote, or null for anything else.</summary>
    public static string? IdOf(ReadOnlyMemory<byte> line)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return document.RootElement.TryGetProperty("id", out var id) ? id.GetString() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public static void WriteTime(this Utf8JsonWriter json, string name, DateTime? time) =>
        json.WriteString(name, time is { } known ? Spelling.Time(known) : null);

    /// <summary>Writes null for an undefined number: JSON has no NaN.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string name, double? figure)
    {
        if (figure is { } value && double.IsFinite(value))
        {
            json.WriteNumber(name, value);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteMembers(Utf8JsonWriter json, IReadOnlyList<UpsetMember>? members)
    {
        if (members is null)
        {
            json.WriteNull("members");
            return;
        }

        json.WriteStartArray("members");
        foreach (var member in members)
        {
            json.WriteStartObject();
            json.WriteString("series", member.Series);
            json.WriteString("incident", member.Incident);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
