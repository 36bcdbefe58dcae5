using System.Buffers;
using System.Text;
using System.Text.Json;
using Monitor.Detectors.Retrospective;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary>A tested series as one JSON object. Every method writes every field.</summary>
internal static class TestJson
{
    public static string ToLine(TestedSeries tested)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            WriteFinding(json, tested);
            WriteDiagnostics(json, tested);
            WriteParticulars(json, tested.Result);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void WriteFinding(Utf8JsonWriter json, TestedSeries tested)
    {
        var (series, choice, result) = tested;
        json.WriteString("series", series.Name);
        json.WriteNumber("n", result.Count);
        json.WriteString("method", Spelling.Of(choice.Method));
        json.WriteString("moment", Spelling.Of(choice.Moment));
        json.WriteFigure("statistic", result.Statistic);
        json.WriteFigure("p_value", result.PValue);
        json.WriteBoolean("reject", result.Reject);
        json.WriteList("change_points", result.ChangePoints, json.WriteNumberValue);
        json.WriteList("change_times", result.ChangePoints, index => json.WriteStringValue(series.TimeAt(index) is { } time ? Spelling.Time(time) : null));
        json.WriteObjects("segments", result.Segments, segment =>
        {
            json.WriteNumber("start", segment.Start);
            json.WriteNumber("length", segment.Length);
            json.WriteTime("first_time", series.TimeAt(segment.Start));
            json.WriteTime("last_time", series.TimeAt(segment.Start + segment.Length - 1));
            json.WriteFigure("mean", segment.Mean);
            json.WriteFigure("standard_deviation", segment.StandardDeviation);
            json.WriteFigure("kurtosis", segment.Kurtosis);
        });
        json.WriteString("not_tested_because", result.NotTestedBecause);
        json.WriteList("notes", result.Notes, json.WriteStringValue);
    }

    private static void WriteDiagnostics(Utf8JsonWriter json, TestedSeries tested)
    {
        json.WriteString("dependence", tested.Result.Dependence == Dependence.None ? null : Spelling.Of(tested.Result.Dependence));
        foreach (var (name, outcome) in new[] { ("ljung_box", tested.LjungBoxOnValues), ("ljung_box_squares", tested.LjungBoxOnSquares), ("jarque_bera", tested.Normality) })
        {
            json.WriteObject(name, outcome, known =>
            {
                json.WriteFigure("statistic", known?.Statistic);
                json.WriteFigure("p_value", known?.PValue);
            });
        }
    }

    private static void WriteParticulars(Utf8JsonWriter json, ChangeResult result)
    {
        json.WriteObject("changed_segment", result.ChangedSegment, segment =>
        {
            json.WriteNumber("start", segment.Start);
            json.WriteNumber("length", segment.Length);
            json.WriteFigure("standard_deviation_inside", segment.StandardDeviationInside);
            json.WriteFigure("standard_deviation_outside", segment.StandardDeviationOutside);
        });
        json.WriteObject("arma", result.Arma, model =>
        {
            json.WriteList("ar", model.Autoregressive, json.WriteNumberValue);
            json.WriteList("ma", model.MovingAverage, json.WriteNumberValue);
        });
        json.WriteObjects("adjustments", result.Adjustments, adjustment =>
        {
            json.WriteNumber("start", adjustment.Start);
            json.WriteNumber("length", adjustment.Length);
            json.WriteFigure("ratio", adjustment.Ratio);
        });
        json.WriteList("bic", result.Bic, json.WriteNumberValue);
    }

    private static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeItem)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            writeItem(item);
        }

        json.WriteEndArray();
    }

    private static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields) => json.WriteList(name, items, item =>
    {
        json.WriteStartObject();
        writeFields(item);
        json.WriteEndObject();
    });

    private static void WriteObject<T>(this Utf8JsonWriter json, string name, T? item, Action<T> writeFields)
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeFields(item);
        json.WriteEndObject();
    }
}
