using System.CommandLine;
using System.Text;
using System.Text.Json;
using Monitor.Host.Commands.Input;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Inspect;

/// <summary><c>sigmawatch inspect</c>.</summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        InputFlags flags = new();
        var format = new FormatFlag();
        var command = new Command("inspect", "Show how a file or captured messages are read, with descriptive statistics.") { format };
        flags.AddTo(command);
        command.SetAction(parsed =>
        {
            var (outputFormat, output) = (format.Read(parsed), parsed.InvocationConfiguration.Output);
            using var input = flags.Open(parsed);
            var all = PreparedSeries.ReadAll<SeriesSummary>(input);
            if (outputFormat == OutputFormat.Text)
            {
                InspectText.Write(output, input, all);
            }
            else
            {
                all.ForEach(series => output.WriteLine(ToJson(series, series.Advise(input))));
                input.PrintRemarks(withHints: false);
            }

            return CommandLine.Done;
        });
        return command.WithExamples(
            "sigmawatch inspect export.csv",
            "sigmawatch inspect klines.csv --time 1 --value 5 --transform log-return",
            "kcat -C -b localhost:9092 -t ticks -c 1000 -J | sigmawatch inspect - --config market.yaml --monitor prices");
    }

    private static string ToJson(SeriesSummary series, Advice advice)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes, new JsonWriterOptions { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("series", series.Name);
            json.WriteNumber("count", series.Moments.Count);
            json.WriteNumber("skipped", series.Skipped);
            json.WriteTime("first_time", series.First.Time);
            json.WriteFigure("first", series.First.Value);
            json.WriteTime("last_time", series.Last.Time);
            json.WriteFigure("last", series.Last.Value);
            json.WriteFigure("min", series.Min);
            json.WriteFigure("max", series.Max);
            json.WriteFigure("mean", series.Moments.Mean);
            json.WriteFigure("variance", series.Moments.Variance);
            json.WriteFigure("skewness", series.Moments.Skewness);
            json.WriteFigure("kurtosis", series.Moments.Kurtosis);
            json.WriteString("suggested_transform", advice.Transform);
            json.WriteString("suggested_profile", advice.Profile);
            json.WriteString("suggested_flags", advice.Flags);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
