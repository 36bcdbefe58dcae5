using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Transforms;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Readings;
using Monitor.Host.Monitors;

namespace Monitor.Host.Commands.Input;

/// <summary>One series of a file, whose values are prepared as its monitor would: chosen, sampled and transformed.</summary>
internal abstract class PreparedSeries
{
    private IntervalSampler? sampler;
    private ValueTransform transform;
    private FileSeries source = new(0, "");
    private long refused;

    public string Name => source.Name;

    /// <summary>Its monitor's settings, or those of its override.</summary>
    public DetectionSettings Detection { get; private init; } = new();

    protected int Index => source.Index;

    /// <summary>The values that could not be read or used.</summary>
    public long Skipped => source.Skipped + refused;

    /// <summary>Reads the whole file. The series come in the order of their first rows, and may be empty.</summary>
    public static List<T> ReadAll<T>(CommandInput input)
        where T : PreparedSeries, new()
    {
        List<T?> all = [];
        var notes = new NoteCounts();
        void ExtendTo(int count)
        {
            while (all.Count < count)
            {
                var source = input.File.Findings.Series[all.Count];
                var options = input.Monitor.For(source.Name);
                all.Add(!input.Monitor.Watches(source.Name) ? null : new T
                {
                    source = source,
                    sampler = options.Interval is { } interval ? new IntervalSampler(interval, source.Name) : null,
                    transform = new ValueTransform(options.Detection.Transform, options.Detection.Wrap),
                    Detection = options.Detection,
                });
            }
        }

        foreach (var batch in input.Read())
        {
            foreach (var reading in batch)
            {
                ExtendTo(reading.Series + 1);
                if (all[reading.Series] is { } series && series.Add(reading, notes) is { } reason)
                {
                    series.refused++;
                    input.Refuse(reading, reason);
                }
            }
        }

        ExtendTo(input.File.Findings.Series.Count);
        input.Mention(notes);
        return all.OfType<T>().ToList() is [_, ..] watched ? watched : throw input.File.File.Error("the monitor's include and exclude leave none of its series.");
    }

    /// <summary>Takes a value before the transform.</summary>
    protected virtual void TakeRaw(double value, DateTime? time)
    {
    }

    /// <summary>Takes an analysed value.</summary>
    protected abstract void Take(double value, DateTime? time);

    private RejectReason? Add(in FileReading reading, NoteCounts notes)
    {
        var (value, time) = (reading.Value, reading.Time);
        if (value <= 0 && Detection.Transform == Transform.LogReturn)
        {
            return RejectReason.NotPositive;
        }

        if (sampler is not null)
        {
            if (time is null || !sampler.TryAdd(value, time.Value, now: 0, out var closed))
            {
                return time is null ? RejectReason.BadTime : RejectReason.Late;
            }

            if (closed is null)
            {
                return null;
            }

            (value, time) = closed.Value;
        }

        if (transform.Apply(value, time, out double analysed) is var result && notes.Add(result, Name) is { } fault)
        {
            return fault;
        }

        refused += result != UpdateResult.Accepted && double.IsNaN(analysed) ? 1 : 0;
        TakeRaw(value, time);
        if (!double.IsNaN(analysed))
        {
            Take(analysed, time);
        }

        return null;
    }
}
