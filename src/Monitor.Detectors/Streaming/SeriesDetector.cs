using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming;

/// <summary>Watches one series for changes in variance and kurtosis. The events depend on the values and their times alone. Not thread-safe.</summary>
public sealed class SeriesDetector
{
    private readonly DetectionSettings settings;
    private readonly SeriesRecord record = new();
    private readonly SeasonalScale? season;
    private Supervisor? supervisor;
    private double previous = double.NaN;

    /// <summary>Starts a series without history.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public SeriesDetector(DetectionSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings.Validate();
        this.settings = settings;
        season = settings.Season is { } cycle ? new SeasonalScale(cycle, settings.TimeZone) : null;
    }

    /// <summary>Where the series stands now.</summary>
    public SeriesStatus Status
    {
        get
        {
            var pace = record.Clock.Pace;
            var status = new SeriesStatus
            {
                Count = record.Count,
                LastTime = record.TimeAt(record.LatestIndex),
                FalseAlarmsPerDay = pace > 0 ? TimeSpan.TicksPerDay / pace / Budget.RunLength(settings, pace) : null,
            };
            return supervisor is not { IsLearningSeason: false } watching ? status : status with
            {
                State = (watching.OpenChange ?? watching.OpenFlatline) is null ? SeriesState.Calm : SeriesState.Changed,
                LastChangeTime = watching.LastChangeTime,
                VarianceRatio = Comparison.Figure(watching.VarianceRatio),
                Kurtosis = Comparison.Figure(watching.Lookout.Recent.Kurtosis),
                VariancePValue = Comparison.Figure(watching.Lookout.Watch.VariancePValue),
                KurtosisPValue = Comparison.Figure(watching.Lookout.Watch.KurtosisPValue),
            };
        }
    }

    /// <summary>The latest event of each open incident: at most one change of variance or kurtosis, and one flatline.</summary>
    public IReadOnlyList<ChangeEvent> OpenIncidents => (supervisor?.OpenChange, supervisor?.OpenFlatline) switch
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
        if (savedProfile == settings.Profile)
        {
            detector.supervisor?.Lookout.Calibrate();
        }
        else
        {
            detector.supervisor?.Lookout.Rewind(detector.record.Count);
        }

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
            Analyse(value, time, events);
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
            Analyse(Math.Clamp(change, double.MinValue, double.MaxValue), time, events);
        }

        return UpdateResult.Accepted;
    }

    /// <summary>Resolves the open incidents as expired.</summary>
    public void Expire(ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        supervisor?.Expire(events);
    }

    /// <summary>Copies the retained values.</summary>
    public SeriesHistory GetHistory() => record.ToHistory();

    /// <summary>Writes the whole state, with a checksum.</summary>
    public void Save(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        Transfer(new StateCodec(writer));
    }

    private void Analyse(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        var repeatsBefore = record.Repeats;
        record.Add(value, time);
        var seasonalScale = 1.0;
        if (season is not null)
        {
            var code = season.Enter(record.LatestIndex, time);
            record.AddSeasonCode(code);
            seasonalScale = SeasonalScale.Decode(code);
        }

        if (supervisor is null)
        {
            WarmUp();
        }
        else
        {
            supervisor.Step(seasonalScale, repeatsBefore, events);
        }
    }

    private void WarmUp()
    {
        if (record.Timeline.IsEmpty)
        {
            if (record.Count > 1 && record.Repeats == 0)
            {
                record.Timeline.Restart(record.LatestIndex - 1);
            }
        }
        else if (record.Count - record.Timeline.Since >= Baseline.WarmUp)
        {
            supervisor = new Supervisor(settings, record, season);
            supervisor.Lookout.Rewind(record.Count);
        }
    }

    /// <summary>Returns the profile that the state was saved under.</summary>
    private Profile Transfer(StateCodec codec)
    {
        codec.Open();
        var key = StateCodec.Checksum(0, System.Text.Encoding.UTF8.GetBytes(settings.StateKey));
        codec.Expect(key, "The series was saved under another transform or season, or is damaged.");
        var profile = codec.Pass(settings.Profile);
        codec.Value(ref previous);
        record.Transfer(codec);
        season?.Transfer(codec);
        if (codec.Flag(supervisor is not null))
        {
            (supervisor ??= new Supervisor(settings, record, season)).Transfer(codec);
        }

        codec.Seal();
        return profile;
    }
}
