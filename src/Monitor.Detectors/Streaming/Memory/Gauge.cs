using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>One view over one window, watched in one direction. <see cref="Gauges"/> lists them.</summary>
/// <param name="view">What it measures.</param>
/// <param name="length">The values in its window.</param>
/// <param name="margin">Picks how far it must pass its usual range.</param>
internal sealed class Gauge(View view, int length, Func<Margins, Margin> margin)
{
    public View View => view;

    public int Length => length;

    public ChangeKind Kind => view is View.Spikes or View.Shape or View.PlainShape or View.BlockKurtoses ? ChangeKind.Kurtosis : ChangeKind.Variance;

    public ChangeDirection Direction { get; init; }

    /// <summary>Whether it reads the quarter that has changed least instead of the mean, so that bursts do not set its bar.</summary>
    public bool IsThroughout { get; init; }

    /// <summary>Whether a reading enters only once the series is nearly twice as old, so that a creep does not raise its own bar.</summary>
    public bool LagsWithAge { get; init; }

    /// <summary>Its place in <see cref="Gauges.All"/>.</summary>
    public int Number { get; private set; }

    /// <summary>Stands for its name in saved state, so the list of gauges may change.</summary>
    public int Key { get; private set; }

    /// <summary>Its window in <see cref="WindowSums"/>.</summary>
    public int Window { get; } = BitOperations.Log2((uint)(length / WindowSums.Length(0)));

    /// <summary>How many of the latest values a reading rests on.</summary>
    public int Reach { get; } = length + view switch { View.Swing => 2 * Block.SwingLag, View.SlowSwing or View.Spikes => 2 * Block.SlowSwingLag, _ => 0 };

    public bool HasContext => view is View.ForLevel or View.ForTimeOfDay or View.ForRecentPast;

    /// <summary>The blockwise statistic rises with a change in either direction.</summary>
    public bool IsTwoSided => view is View.BlockVariances or View.BlockKurtoses;

    public Margin MarginIn(Margins margins) => margin(margins);

    public Gauge Numbered(int number)
    {
        (Number, Key) = (number, StateCodec.KeyOf(string.Create(CultureInfo.InvariantCulture, $"{view} {length} {Direction} {IsThroughout}")));
        return this;
    }

    /// <summary>For a view of the spread, the logarithm of a standard deviation in ticks, negative for a fall. Null while the view is unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? Read(in WindowSums sums)
    {
        var mean = sums.Mean(view, Window);
        var isRise = Direction == ChangeDirection.Up;
        var reading = !IsThroughout ? mean : isRise ? sums.Lowest(view, Window) : sums.Highest(view, Window);
        return float.IsNaN(mean) ? null : Ticks(reading);
    }

    /// <summary>The same for one quarter of the window, where the latest has the age 0.</summary>
    public int? ReadQuarter(in WindowSums sums, int age) => sums.Quarter(view, Window, age) is var mean && !float.IsNaN(mean) ? Ticks(mean) : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Ticks(float root) => (Direction == ChangeDirection.Up ? 2 : -2) * LogScale.Of(root);
}
