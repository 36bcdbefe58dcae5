using System.Text;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Transforms;

namespace Monitor.Detectors.Streaming;

/// <summary>
/// Watches one series for changes in variance and kurtosis. The events depend on the values, their times and the calls between them alone. Not thread-safe.
/// </summary>
public sealed class SeriesDetector
{
    private readonly DetectionSettings settings;
    private SeriesPipeline pipeline;
    private ValueTransform transform;

    /// <summary>Starts a series without history.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public SeriesDetector(DetectionSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings.Validate();
        (this.settings, pipeline, transform) = (settings, new SeriesPipeline(settings, 0), new ValueTransform(settings.Transform, settings.Wrap));
    }

    /// <summary>Where the series stands now.</summary>
    public SeriesStatus Status
    {
        get
        {
            var record = pipeline.Record;
            var pace = record.Clock.Pace;
            return pipeline.Describe(new SeriesStatus
            {
                Count = record.Count,
                LastTime = record.TimeAt(record.LatestIndex),
                FalseAlarmsPerDay = pace > 0 ? TimeSpan.TicksPerDay / pace / Budget.RunLength(settings, pace) : null,
                IsMuted = pipeline.IsMuted,
            });
        }
    }

    /// <summary>The latest event of each open incident, with the present figures beside its own: at most one change of variance or kurtosis, one flatline and one shift of the level.</summary>
    public IReadOnlyList<ChangeEvent> OpenIncidents => pipeline.OpenIncidents;

    /// <summary>Reads what <see cref="Save"/> wrote, under settings with the same <see cref="DetectionSettings.StateKey"/>.</summary>
    /// <remarks>An incident that the paging rules no longer allow ends as excluded, with the next value or with <see cref="ApplyRules"/>.</remarks>
    /// <exception cref="InvalidDataException">The bytes are damaged, come from a newer version, or were saved under another key.</exception>
    public static SeriesDetector Restore(DetectionSettings settings, BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var detector = new SeriesDetector(settings);
        using var codec = new StateCodec(reader);
        detector.Transfer(codec);
        return detector;
    }

    /// <summary>Takes the next value, with its time in UTC if it has one, and adds what it raises to <paramref name="events"/>.</summary>
    public UpdateResult Update(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        pipeline.Prefetch();
        var result = transform.Apply(value, time, out var analysed);
        if (!double.IsNaN(analysed))
        {
            pipeline.Add(analysed, time, events);
        }

        return result;
    }

    /// <summary>Ends the incidents that were restored under paging rules that do not allow them, without waiting for the next value.</summary>
    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        pipeline.ApplyNewRules(events);
    }

    /// <summary>Makes what the series does now normal: its open incidents end as accepted, and the long memory learns them.</summary>
    public void Accept(ICollection<ChangeEvent> events)
    {
        ApplyRules(events);
        pipeline.Accept(events);
    }

    /// <summary>
    /// A muted series raises nothing and learns nothing, and its open incidents end as excluded. What is still wrong when it is unmuted pages with the next values.
    /// </summary>
    public void SetMuted(bool isMuted, ICollection<ChangeEvent> events)
    {
        ApplyRules(events);
        pipeline.SetMuted(isMuted, events);
    }

    /// <summary>Forgets the past and warms up again. The open incidents end as expired, the indices count on, and a muted series stays muted.</summary>
    public void Reset(ICollection<ChangeEvent> events)
    {
        Expire(events);
        var isMuted = pipeline.IsMuted;
        (pipeline, transform) = (new SeriesPipeline(settings, pipeline.Record.Count), new ValueTransform(settings.Transform, settings.Wrap));
        pipeline.SetMuted(isMuted, events);
    }

    /// <summary>Resolves the open incidents as expired.</summary>
    public void Expire(ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        pipeline.Expire(events);
    }

    /// <summary>Copies the retained values.</summary>
    public SeriesHistory GetHistory() => pipeline.Describe(pipeline.Record.ToHistory());

    /// <summary>Writes the whole state, with a checksum.</summary>
    public void Save(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        using var codec = new StateCodec();
        Transfer(codec);
        codec.WriteTo(writer);
    }

    /// <summary>The first half of <see cref="Update"/>. The analysed value is NaN where the reading gives none.</summary>
    internal UpdateResult Transform(double value, DateTime? time, out double analysed) => transform.Apply(value, time, out analysed);

    /// <summary>The second half, which may wait, in order, until any call but these two.</summary>
    internal void Analyse(double analysed, DateTime? time, ICollection<ChangeEvent> events) => pipeline.Add(analysed, time, events);

    private void Transfer(StateCodec codec)
    {
        var key = StateCodec.Checksum(0, Encoding.UTF8.GetBytes(settings.StateKey));
        codec.Expect(key, "The series was saved under another transform or season, or is damaged.");
        var profile = codec.Pass(settings.Profile);
        if (codec.Layout < 4)
        {
            transform.Transfer(codec);
            pipeline.ReadEarlierLayout(codec, profile);
            return;
        }

        if (!settings.TakesValuesAsTheyAre && codec.Enter("transform"))
        {
            transform.Transfer(codec);
            codec.Leave();
        }

        pipeline.Transfer(codec, profile);
    }
}
