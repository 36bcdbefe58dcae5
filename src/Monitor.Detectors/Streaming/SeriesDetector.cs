using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Watches one series for changes in variance and kurtosis. The events depend on the values and their times alone. Not thread-safe.</summary>
public sealed class SeriesDetector
{
    private readonly DetectionSettings settings;
    private readonly SeriesPipeline pipeline;
    private double previous = double.NaN;

    /// <summary>Starts a series without history.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public SeriesDetector(DetectionSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings.Validate();
        this.settings = settings;
        pipeline = new SeriesPipeline(settings);
    }

    /// <summary>Where the series stands now.</summary>
    public SeriesStatus Status
    {
        get
        {
            var record = pipeline.Record;
            var pace = record.Clock.Pace;
            var status = new SeriesStatus
            {
                Count = record.Count,
                LastTime = record.TimeAt(record.LatestIndex),
                FalseAlarmsPerDay = pace > 0 ? TimeSpan.TicksPerDay / pace / Budget.RunLength(settings, pace) : null,
            };
            return pipeline.Complete(status);
        }
    }

    /// <summary>The latest event of each open incident: at most one change of variance or kurtosis, and one flatline.</summary>
    public IReadOnlyList<ChangeEvent> OpenIncidents => (pipeline.OpenChange, pipeline.OpenFlatline) switch
    {
        ({ } change, { } flatline) => [change, flatline],
        ({ } change, null) => [change],
        (null, { } flatline) => [flatline],
        _ => Array.Empty<ChangeEvent>(),
    };

    /// <summary>Reads what <see cref="Save"/> wrote, under settings with the same <see cref="DetectionSettings.StateKey"/>.</summary>
    /// <exception cref="InvalidDataException">The bytes are damaged, come from a newer version, or were saved under another key.</exception>
    public static SeriesDetector Restore(DetectionSettings settings, BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var detector = new SeriesDetector(settings);
        var savedProfile = detector.Transfer(new StateCodec(reader));
        detector.pipeline.Reopen(savedProfile == settings.Profile);
        return detector;
    }

    /// <summary>Takes the next value, with its time in UTC if it has one, and adds what it raises to <paramref name="events"/>.</summary>
    public UpdateResult Update(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        if (!double.IsFinite(value))
        {
            return UpdateResult.NotFinite;
        }

        if (settings.Transform == Transform.None)
        {
            pipeline.Add(value, time, events);
            return UpdateResult.Accepted;
        }

        if (settings.Transform == Transform.LogReturn && value <= 0)
        {
            return UpdateResult.NotPositive;
        }

        var change = settings.Transform == Transform.Diff ? value - previous : Math.Log(Math.Clamp(value / previous, double.Epsilon, double.MaxValue));
        previous = value;
        if (!double.IsNaN(change))
        {
            pipeline.Add(Math.Clamp(change, double.MinValue, double.MaxValue), time, events);
        }

        return UpdateResult.Accepted;
    }

    /// <summary>Resolves the open incidents as expired.</summary>
    public void Expire(ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        pipeline.Expire(events);
    }

    /// <summary>Copies the retained values.</summary>
    public SeriesHistory GetHistory() => pipeline.Record.ToHistory();

    /// <summary>Writes the whole state, with a checksum.</summary>
    public void Save(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        Transfer(new StateCodec(writer));
    }

    /// <summary>Returns the profile that the state was saved under.</summary>
    private Profile Transfer(StateCodec codec)
    {
        codec.Open();
        var key = StateCodec.Checksum(0, System.Text.Encoding.UTF8.GetBytes(settings.StateKey));
        codec.Expect(key, "The series was saved under another transform or season, or is damaged.");
        var profile = codec.Pass(settings.Profile);
        codec.Value(ref previous);
        pipeline.Transfer(codec);
        codec.Seal();
        return profile;
    }
}
