using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>A series with its detector, and what the table keeps about it.</summary>
internal sealed class TrackedSeries(string name, SeriesOptions options, SeriesDetector detector, IntervalSampler? sampler)
{
    // Enough to draw the regimes in a retained history.
    private const int KeptEvents = 8;

    public string Name { get; } = name;

    public SeriesOptions Options { get; } = options;

    public SeriesDetector Detector { get; } = detector;

    public IntervalSampler? Sampler { get; } = sampler;

    /// <summary>The ticks of the latest reading's time, to notice disorder.</summary>
    public long PreviousTime { get; set; }

    public bool SeenSinceSweep { get; set; }

    /// <summary>The expiry clock at the first sweep after its latest reading.</summary>
    public long LastSeen { get; set; }

    /// <summary>Its latest events, oldest first.</summary>
    public ChangeEvent[] Events { get; private set; } = [];

    public static TrackedSeries Start(string name, SeriesOptions options) =>
        new(name, options, new SeriesDetector(options.Detection), options.Interval is { } interval ? new IntervalSampler(interval) : null);

    /// <param name="reader">Stands at what <see cref="Save"/> wrote.</param>
    /// <param name="optionsOf">Gives, by its name, options with the state key that it was saved under.</param>
    public static TrackedSeries Restore(BinaryReader reader, Func<string, SeriesOptions> optionsOf)
    {
        string name = reader.ReadString();
        var options = optionsOf(name);
        var detector = SeriesDetector.Restore(options.Detection, reader);
        return new TrackedSeries(name, options, detector, options.Interval is { } interval ? IntervalSampler.Restore(interval, reader) : null)
        {
            PreviousTime = reader.ReadInt64(),
            SeenSinceSweep = reader.ReadBoolean(),
            LastSeen = reader.ReadInt64(),
            Events = reader.ReadList(EventCodec.ReadChange),
        };
    }

    public void Remember(ChangeEvent change) => Events = [.. Events.TakeLast(KeptEvents - 1), change];

    public void Save(BinaryWriter writer)
    {
        writer.Write(Name);
        Detector.Save(writer);
        Sampler?.Save(writer);
        writer.Write(PreviousTime);
        writer.Write(SeenSinceSweep);
        writer.Write(LastSeen);
        writer.WriteList(Events, EventCodec.Write);
    }
}
