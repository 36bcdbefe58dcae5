using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>Follows a slow rise that lies beneath a finding. Short windows pass their range and come back at every step of it, so they cannot say when it ends.</summary>
internal struct Creep
{
    // A creep is still growing while it has set a record within this share of the series' age.
    private const double QuietShareOfAge = 1.0 / 8;

    private int usual;
    private int highest;
    private long highestAt;

    public readonly bool IsUnderWay => highestAt > 0;

    /// <summary>Goes on with a creep that is under way, or begins one if the long window was beyond its range by the margin before its latest quarter.</summary>
    public readonly Creep Begin(in WindowSums sums, in UsualRange range, double margin, long count)
    {
        var bar = range.Top + (margin * LogScale.TicksPerNeper);
        var wasBeyond = range.Entered > 0 && Gauges.Creep.ReadQuarter(sums, 1) > bar && Gauges.Creep.ReadQuarter(sums, 2) > bar && Gauges.Creep.ReadQuarter(sums, 3) > bar;
        return IsUnderWay || !wasBeyond ? this : new Creep { usual = range.Top, highest = range.Top, highestAt = count };
    }

    /// <summary>Says whether there is a creep and it lasts.</summary>
    public bool Follow(in WindowSums sums, long count)
    {
        if (!IsUnderWay || Gauges.Creep.Read(sums) is not { } reading)
        {
            return false;
        }

        (highest, highestAt) = reading > highest ? (reading, count) : (highest, highestAt);
        return reading > usual;
    }

    public readonly bool IsGrowing(long count, long since) => IsUnderWay && count - highestAt < QuietShareOfAge * (count - since);

    public readonly Creep Transfer(StateCodec codec) => new() { usual = codec.Pass(usual), highest = codec.Pass(highest), highestAt = codec.Pass(highestAt) };
}
