using System.Globalization;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>How a series is watched. One instance serves any number of series.</summary>
public sealed record DetectionSettings
{
    private readonly Extent? acceptAfter;

    /// <summary>What is analysed: the values themselves, or their changes.</summary>
    public Transform Transform { get; init; }

    /// <summary>The period of a value on a circle, such as 360, or the total at which a counter overflows.</summary>
    public double? Wrap { get; init; }

    /// <summary>What counts as normal behaviour.</summary>
    public Profile Profile { get; init; }

    /// <summary>The false-alarm budget of all detectors together. Null is four years, or a million values without times.</summary>
    public Extent? FalseAlarmEvery { get; init; }

    /// <summary>How many series share the budget.</summary>
    public int AcrossSeries { get; init; } = 1;

    /// <summary>
    /// An incident that has lasted this long is the new normal. Until it is set, its 2,000 values are stretched to at least a day
    /// and cut to half a year of event time, and a flatline is never accepted.
    /// </summary>
    public Extent AcceptAfter
    {
        get => acceptAfter ?? Extent.OfCount(2000);
        init => acceptAfter = value;
    }

    /// <summary>The period of a cycle in the series' scale, if it has one.</summary>
    public Extent? Season { get; init; }

    /// <summary>The zone whose clock the time of day and a season given as a duration follow.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>The detectors that run.</summary>
    public DetectorKinds Detectors { get; init; } = DetectorKinds.Ratio | DetectorKinds.Blockwise | DetectorKinds.Sequential | DetectorKinds.Memory;

    /// <summary>Which changes open an incident.</summary>
    public PagingRule Paging { get; init; } = new();

    /// <summary>The settings of the blockwise detector.</summary>
    public BlockwiseSettings Blockwise { get; init; } = new();

    /// <summary>The settings that give saved state its meaning. State can be restored under any settings with the same key.</summary>
    public string StateKey => $"transform={Transform} season={SeasonKey}" + (Wrap is { } wrap ? string.Create(CultureInfo.InvariantCulture, $" wrap={wrap}") : "");

    /// <summary>Only the search in the benchmarks tries other margins.</summary>
    internal Margins Margins { get; init; } = Margins.Shipped;

    internal bool LearnsHabits => (Detectors & DetectorKinds.Memory) != 0;

    internal bool TakesValuesAsTheyAre => Transform == Transform.None && Wrap is null;

    internal bool HasDefaultAcceptance => acceptAfter is null;

    private string SeasonKey => Season switch
    {
        { Count: { } count } => count.ToString(CultureInfo.InvariantCulture),
        { Duration: { } duration } => $"{duration:c} timezone={TimeZone.Id}",
        _ => "none",
    };

    /// <summary>Checks every setting.</summary>
    /// <exception cref="ArgumentException">A setting is out of range; the message says which.</exception>
    public void Validate() => SettingsCheck.Validate(this);

    /// <summary>Whether an incident is the new normal. By default that takes at least a day and at most half a year.</summary>
    /// <param name="hasReached">Whether it has lasted for <see cref="AcceptAfter"/>.</param>
    /// <param name="ticks">The event time that it has lasted, if that is known.</param>
    internal bool Accepts(bool hasReached, double? ticks) => (HasDefaultAcceptance ? ticks : null) switch
    {
        < TimeSpan.TicksPerDay => false,
        >= EventClock.HalfYear => true,
        _ => hasReached,
    };
}

/// <summary>What is made of each value before it is analysed.</summary>
public enum Transform
{
    /// <summary>The value itself.</summary>
    None,

    /// <summary>The difference from the value before.</summary>
    Diff,

    /// <summary>The logarithm of the ratio to the value before. Values must be positive.</summary>
    LogReturn,

    /// <summary>A counter's increase per second, across restarts, overflows and missed readings. Without times it is per value.</summary>
    Rate,
}

/// <summary>The kind of series.</summary>
public enum Profile
{
    /// <summary>Measurements whose spread is steady while all is well.</summary>
    Process,

    /// <summary>Market returns, whose volatility clusters while all is well.</summary>
    Returns,
}

/// <summary>The streaming detectors.</summary>
[Flags]
public enum DetectorKinds
{
    /// <summary>No detector.</summary>
    None = 0,

    /// <summary>Moving variance ratios at several window lengths.</summary>
    Ratio = 1,

    /// <summary>The blockwise test, rerun on the sliding history.</summary>
    Blockwise = 2,

    /// <summary>Shiryaev-Roberts sums over a bank of alternatives.</summary>
    Sequential = 4,

    /// <summary>The long memory of a series' habits. Without it every change of regime pages.</summary>
    Memory = 8,

    /// <summary>One return far beyond the series' history. It is part of <see cref="Memory"/>, and is named in events only.</summary>
    Jump = 16,
}
