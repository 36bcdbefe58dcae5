using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>One view over one window, watched in one direction.</summary>
/// <param name="View">What it measures.</param>
/// <param name="Window">The window, as the doublings of 40 values.</param>
/// <param name="Margin">How far it must pass its usual range.</param>
internal sealed record Gauge(View View, int Window, Margin Margin)
{
    /// <summary>In order of their windows. Saved state follows this list, so a change to it needs a new layout.</summary>
    public static readonly Gauge[] All =
    [
        new(View.Roughness, 0, Margin.OfRise),
        new(View.Swing, 0, Margin.OfSwing),
        new(View.Roughness, 1, Margin.OfRise),
        new(View.Roughness, 1, Margin.OfFall) { Direction = ChangeDirection.Down },
        new(View.Roughness, 1, Margin.OfRise) { IsThroughout = true },
        new(View.Swing, 1, Margin.OfSwing) { LagsWithAge = true },
        new(View.SlowSwing, 1, Margin.OfSwing),
        new(View.ForTimeOfDay, 1, Margin.OfContext),
        new(View.ForRecentPast, 1, Margin.OfContext),
        new(View.ForLevel, 2, Margin.OfContext),
        new(View.ForTimeOfDay, 2, Margin.OfContext),
        new(View.ForRecentPast, 2, Margin.OfContext),
        new(View.Roughness, 2, Margin.OfRise) { IsThroughout = true },
        new(View.Step, 2, Margin.OfFall) { Direction = ChangeDirection.Down, IsThroughout = true },
        new(View.Swing, 2, Margin.OfSwing),
        new(View.SlowSwing, 3, Margin.OfSwing),
        new(View.Roughness, 4, Margin.OfRise),
        new(View.Roughness, 6, Margin.OfCreep) { LagsWithAge = true },
    ];

    /// <summary>The gauges that stand for the series' spread: its roughness over 80 values, upwards and downwards, and its step for the level.</summary>
    public static readonly int Plain = Array.IndexOf(All, new(View.Roughness, 1, Margin.OfRise));

    public static readonly int PlainFall = Array.FindIndex(All, gauge => gauge is { View: View.Roughness, Direction: ChangeDirection.Down });

    public static readonly int OfLevel = Array.FindIndex(All, gauge => gauge.View == View.ForLevel);

    public ChangeDirection Direction { get; init; }

    /// <summary>Whether it reads the quarter that has changed least instead of the mean, so that bursts do not set its bar.</summary>
    public bool IsThroughout { get; init; }

    /// <summary>Whether a reading enters only once the series is nearly twice as old, so that a creep does not raise its own bar.</summary>
    public bool LagsWithAge { get; init; }

    public int Length { get; } = WindowSums.Length(Window);

    /// <summary>How many of the latest values a reading rests on.</summary>
    public int Reach { get; } = WindowSums.Length(Window) + View switch { View.Swing => 2 * Block.SwingLag, View.SlowSwing => 2 * Block.SlowSwingLag, _ => 0 };

    public bool HasContext => View >= View.ForLevel;

    /// <summary>Whether it sees what the rank detectors do not, whose model learns swings and whose history is too short for a creep, or backs them up.</summary>
    public bool WatchesSteadySeries => Direction == ChangeDirection.Up && !HasContext;

    /// <summary>The logarithm of a standard deviation in ticks, negative for a fall. Null while the view is unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? Read(in WindowSums sums)
    {
        var mean = sums.Mean(View, Window);
        var isRise = Direction == ChangeDirection.Up;
        var reading = !IsThroughout ? mean : isRise ? sums.Lowest(View, Window) : sums.Highest(View, Window);
        return float.IsNaN(mean) ? null : Ticks(reading);
    }

    public int? ReadLatestQuarter(in WindowSums sums) => sums.Quarter(View, Window, 0) is var mean && !float.IsNaN(mean) ? Ticks(mean) : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Ticks(float root) => (Direction == ChangeDirection.Up ? 2 : -2) * LogScale.Of(root);
}
