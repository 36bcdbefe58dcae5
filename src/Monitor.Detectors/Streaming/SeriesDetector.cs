using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming;

/// <summary>Watches one series for changes in variance and kurtosis. Not thread-safe.</summary>
public sealed class SeriesDetector
{
    private const byte Layout = 0;
    private const int Capacity = 2000;
    private const int Period = 20;

    private readonly DetectionSettings settings;
    private readonly List<double> values = [];
    private readonly List<long> ticks = [];
    private double previous = double.NaN;
    private long count;
    private long regimeStart;
    private ChangeEvent? open;

    /// <summary>Starts a series without history.</summary>
    public SeriesDetector(DetectionSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings.Validate();
        this.settings = settings;
    }

    /// <summary>Where the series stands now.</summary>
    public SeriesStatus Status => new()
    {
        State = open is not null ? SeriesState.Changed : count < 50 ? SeriesState.WarmingUp : SeriesState.Calm,
        Count = count,
        LastTime = TimeAt(count - 1),
        LastChangeTime = open?.ChangeTime,
        VarianceRatio = open?.Ratio,
    };

    /// <summary>The latest event of each open incident.</summary>
    public IReadOnlyList<ChangeEvent> OpenIncidents => open is null ? Array.Empty<ChangeEvent>() : [open];

    /// <summary>Reads what <see cref="Save"/> wrote.</summary>
    public static SeriesDetector Restore(DetectionSettings settings, BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        if (reader.ReadByte() != Layout)
        {
            throw new InvalidDataException("The saved series has an unknown layout.");
        }

        var detector = new SeriesDetector(settings) { previous = reader.ReadDouble(), count = reader.ReadInt64(), regimeStart = reader.ReadInt64() };
        var held = reader.ReadInt32();
        CollectionsMarshal.SetCount(detector.values, held);
        CollectionsMarshal.SetCount(detector.ticks, held);
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(detector.values)));
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(detector.ticks)));
        detector.open = System.Text.Json.JsonSerializer.Deserialize<ChangeEvent>(reader.ReadString());
        return detector;
    }

    /// <summary>Takes the next value and adds what it raises to <paramref name="events"/>.</summary>
    public UpdateResult Update(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        if (!double.IsFinite(value))
        {
            return UpdateResult.NotFinite;
        }

        if (settings.Transform == Transform.LogReturn && value <= 0)
        {
            return UpdateResult.NotPositive;
        }

        var analysed = settings.Transform switch { Transform.Diff => value - previous, Transform.LogReturn => Math.Log(value / previous), _ => value };
        previous = value;
        if (double.IsNaN(analysed))
        {
            return UpdateResult.Accepted;
        }

        if (values.Count == Capacity + Period)
        {
            values.RemoveRange(0, Period);
            ticks.RemoveRange(0, Period);
        }

        values.Add(Math.Clamp(analysed, -1e70, 1e70));
        ticks.Add(time?.Ticks ?? -1);
        if (++count % Period == 0)
        {
            Watch(events);
        }

        return UpdateResult.Accepted;
    }

    /// <summary>Resolves the open incidents as expired.</summary>
    public void Expire(ICollection<ChangeEvent> events)
    {
        ArgumentNullException.ThrowIfNull(events);
        Resolve(ResolveReason.Expired, events);
    }

    /// <summary>Copies the retained values.</summary>
    public SeriesHistory GetHistory() =>
        new(count - values.Count, [.. values], ticks.Count > 0 && !ticks.Contains(-1) ? [.. ticks.Select(t => new DateTime(t, DateTimeKind.Utc))] : null);

    /// <summary>Writes the whole state.</summary>
    public void Save(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.Write(Layout);
        writer.Write(previous);
        writer.Write(count);
        writer.Write(regimeStart);
        writer.Write(values.Count);
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(ticks)));
        writer.Write(System.Text.Json.JsonSerializer.Serialize(open));
    }

    private static (double Variance, double Kurtosis) Moments(ReadOnlySpan<double> span)
    {
        double mean = 0, second = 0, fourth = 0;
        foreach (var x in span)
        {
            mean += x / span.Length;
        }

        foreach (var x in span)
        {
            var square = (x - mean) * (x - mean);
            second += square / span.Length;
            fourth += square * square / span.Length;
        }

        return (second, fourth / (second * second));
    }

    private void Watch(ICollection<ChangeEvent> events)
    {
        if (open is not null && count - open.OpenedIndex >= (settings.AcceptAfter.Count ?? Capacity))
        {
            Resolve(ResolveReason.Accepted, events);
        }

        var regime = CollectionsMarshal.AsSpan(values)[^(int)Math.Min(values.Count, count - regimeStart)..];
        _ = Compare(regime, 40, ChangeKind.Variance, events) || Compare(regime, 300, ChangeKind.Kurtosis, events);
    }

    private bool Compare(ReadOnlySpan<double> regime, int window, ChangeKind kind, ICollection<ChangeEvent> events)
    {
        if (regime.Length < 3 * window)
        {
            return false;
        }

        var (old, recent) = (Moments(regime[..^window]), Moments(regime[^window..]));
        var (before, after, limit) = kind == ChangeKind.Variance ? (old.Variance, recent.Variance, 3.0) : (old.Kurtosis, recent.Kurtosis, 1.8);
        var ratio = after / before;
        if (!double.IsNormal(ratio) || (ratio < limit && ratio > 1 / limit))
        {
            return false;
        }

        regimeStart = count;
        var direction = ratio > 1 ? ChangeDirection.Up : ChangeDirection.Down;
        if (open is not null && open.Kind == kind && open.Direction != direction)
        {
            Resolve(ResolveReason.Returned, events);
            return true;
        }

        Resolve(ResolveReason.Superseded, events);
        events.Add(open = new ChangeEvent
        {
            Status = EventStatus.Firing,
            Kind = kind,
            Direction = direction,
            Detector = DetectorKinds.Ratio,
            OpenedIndex = count - 1,
            OpenedTime = TimeAt(count - 1),
            DetectedIndex = count - 1,
            DetectedTime = TimeAt(count - 1),
            ChangeIndex = count - window,
            ChangeTime = TimeAt(count - window),
            Before = before,
            After = after,
            Ratio = ratio,
        });
        return true;
    }

    private void Resolve(ResolveReason reason, ICollection<ChangeEvent> events)
    {
        if (open is not null)
        {
            events.Add(open with { Status = EventStatus.Resolved, Reason = reason, DetectedIndex = count - 1, DetectedTime = TimeAt(count - 1) });
            open = null;
        }
    }

    private DateTime? TimeAt(long index) =>
        ticks.Count > 0 && ticks[^(int)(count - index)] is >= 0 and var t ? new DateTime(t, DateTimeKind.Utc) : null;
}
