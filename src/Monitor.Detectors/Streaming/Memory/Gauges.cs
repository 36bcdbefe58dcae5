using Monitor.Detectors.Streaming.Storage;
using static Monitor.Detectors.Streaming.ChangeDirection;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>Every gauge of the long memory. A new one is a line in the list of the watcher that reads its view.</summary>
internal static class Gauges
{
    /// <summary>The gauge that stands for a series' spread.</summary>
    public static readonly Gauge Plain = new(View.Roughness, 80, margins => margins.Burst);
    public static readonly Gauge PlainFall = new(View.Roughness, 80, margins => margins.Fall) { Direction = Down };
    public static readonly Gauge ForLevel = new(View.ForLevel, 160, margins => margins.Context);
    public static readonly Gauge Creep = new(View.Roughness, 2560, margins => margins.Creep) { LagsWithAge = true };

    /// <summary>The gauge that stands for a series' tails.</summary>
    public static readonly Gauge Shape = new(View.Shape, 320, margins => margins.HeavierTails);
    public static readonly Gauge ShapeFall = new(View.Shape, 320, margins => margins.LighterTails) { Direction = Down };
    public static readonly Gauge Knocks = new(View.PlainShape, 5120, margins => margins.Knocks) { IsThroughout = true };

    /// <summary>In order of their windows. <see cref="LongMemory.EarlierGauges"/> picks some by their positions.</summary>
    public static readonly Gauge[] OfSpread =
    [
        new(View.Roughness, 40, margins => margins.Burst),
        new(View.Swing, 40, margins => margins.Swing),
        Plain,
        PlainFall,
        new(View.Roughness, 80, margins => margins.Rise) { IsThroughout = true },
        new(View.Swing, 80, margins => margins.Swing) { LagsWithAge = true },
        new(View.SlowSwing, 80, margins => margins.Swing),
        new(View.ForTimeOfDay, 80, margins => margins.Context),
        new(View.ForRecentPast, 80, margins => margins.Context),
        ForLevel,
        new(View.ForTimeOfDay, 160, margins => margins.Context),
        new(View.ForRecentPast, 160, margins => margins.Context),
        new(View.Roughness, 160, margins => margins.Rise) { IsThroughout = true },
        new(View.Step, 160, margins => margins.Fall) { Direction = Down, IsThroughout = true },
        new(View.Swing, 160, margins => margins.Swing),
        new(View.SlowSwing, 320, margins => margins.Swing),
        new(View.Roughness, 640, margins => margins.Rise),
        new(View.Step, 640, margins => margins.Fall) { Direction = Down, IsThroughout = true },
        new(View.Swing, 640, margins => margins.Swing),
        Creep,
    ];

    public static readonly Gauge[] OfSpikes =
    [
        new(View.Spikes, 320, margins => margins.Spikes),
        new(View.Spikes, 1280, margins => margins.Spikes),
    ];

    public static readonly Gauge[] OfTails =
    [
        .. OfSpikes,
        Shape,
        ShapeFall,
        new(View.Shape, 320, margins => margins.HeavierTails) { IsThroughout = true },
        new(View.Shape, 1280, margins => margins.LighterTails) { Direction = Down },
        Knocks,
    ];

    public static readonly Gauge[] OfBlocks =
    [
        new(View.BlockVariances, SeriesRecord.Capacity, margins => margins.Blockwise),
        new(View.BlockKurtoses, SeriesRecord.Capacity, margins => margins.Blockwise),
    ];

    /// <summary>Returns need only the first few.</summary>
    public static readonly Gauge[] All = [.. OfBlocks.Concat(OfSpread).Concat(OfTails).Select((gauge, number) => gauge.Numbered(number))];

    public static Gauge? WithKey(int key) => Array.Find(All, gauge => gauge.Key == key);
}
