using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The views of ten successive values, in the memory's unit. A swing is NaN where it would reach back too far.</summary>
internal readonly record struct Block(float Step, float Roughness, float Swing, float SlowSwing, double Level)
{
    public const int Length = Ten.Count;

    /// <summary>The values before a block that its steps reach.</summary>
    public const int StepLags = 3;

    public const int SwingLag = 12;
    public const int SlowSwingLag = 80;

    // A repeated value may hide a move of up to the step that the series is rounded to.
    private const float HiddenMove = 0.25f;

    private const float LargestOverNeighbours = 4;

    // Two moves that differ by less than this share are equal.
    private const float RoundingError = 1e-3f;

    // Keeps sums within a float.
    public const double Farthest = 1e30;

    /// <summary>The least that any view reads, for values that are rounded to the step.</summary>
    public static float AtRest(float resolution) => MathF.Sqrt(Hidden(resolution));

    /// <summary>Measures the block that ends at an index.</summary>
    /// <param name="record">The series.</param>
    /// <param name="values">Its values up to the index, as far back as a swing reaches.</param>
    /// <param name="last">The index.</param>
    /// <param name="first">The earliest index that a swing may reach.</param>
    /// <param name="unit">The memory's unit.</param>
    /// <param name="resolution">The smallest move or bend so far, which the block may lower.</param>
    public static Block Of(SeriesRecord record, ReadOnlySpan<double> values, long last, long first, double unit, ref float resolution)
    {
        var scale = LargestScale(record, last, StepLags + Length);
        var perUnit = PerUnit(unit, scale);
        var least = Hidden(resolution);
        var latest = values[^Length..];
        var (move, before) = (Moves(values, 0, 1, perUnit), Moves(values, 1, 1, perUnit));
        var (size, bend) = (move.Abs(), (move - before).Abs());
        var steps = size.AtLeast(least) + (move + before).Abs().AtLeast(least) + Moves(values, 0, StepLags, perUnit).Abs().AtLeast(least);
        resolution = float.MinNative(resolution, Ten.Min(size.Above(default), bend.Above(RoundingError * size)).Smallest());
        return new Block(
            MathF.Sqrt(steps.Mean() / StepLags),
            MeanRoot(bend, least),
            last - Length - (2 * SwingLag) < first ? float.NaN : SwingOf(record, values, last, SwingLag, unit, scale, least),
            last - Length - (2 * SlowSwingLag) < first ? float.NaN : SwingOf(record, values, last, SlowSwingLag, unit, scale, least),
            RoughQuantiles.MedianOfThree(latest[1], latest[5], latest[8]));
    }

    /// <summary>The largest spike of the block that ends the values, which is the smaller of a move and a move straight back.</summary>
    public static float LargestSpike(SeriesRecord record, ReadOnlySpan<double> values, long last, double unit)
    {
        var perUnit = PerUnit(unit, LargestScale(record, last, StepLags + Length));
        var (move, before) = (Moves(values, 0, 1, perUnit), Moves(values, 1, 1, perUnit));

        // Two moves the same way differ by less than the larger, and leave nothing here.
        return ((move - before).Abs() - Ten.Max(move.Abs(), before.Abs())).AtLeast(0).Largest();
    }

    /// <summary>The standard deviation of normal noise that gives <paramref name="reading"/> in a view.</summary>
    public static double DeviationOf(View view, double reading) => reading * reading / view switch { View.Roughness => 1.61, View.Swing or View.SlowSwing => 0.58, _ => 1.11 };

    /// <summary>A move between two parts of a season counts in the louder one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LargestScale(SeriesRecord record, long last, int count) =>
        record.HasScales ? Math.Max(record.ScaleAt(last), record.ScaleAt(last - count + 1)) : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PerUnit(double unit, double scale) => double.MinNative(1 / (unit * scale), double.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Hidden(float resolution) => resolution < float.MaxValue ? HiddenMove * resolution : 0;

    /// <summary>The moves over a lag that lead to the ten values that end <paramref name="age"/> places before the latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Ten Moves(ReadOnlySpan<double> values, int age, int lag, double perUnit) =>
        Ten.Differences(values.Slice(values.Length - age - Length, Length), values.Slice(values.Length - age - lag - Length, Length), perUnit, Farthest);

    private static float SwingOf(SeriesRecord record, ReadOnlySpan<double> values, long last, int lag, double unit, double scale, float least)
    {
        var perUnit = PerUnit(unit, double.MaxNative(scale, double.MaxNative(LargestScale(record, last - lag, Length), LargestScale(record, last - (2 * lag), Length))));
        return MeanRoot(Ten.Min(Moves(values, 0, lag, perUnit).Abs(), Moves(values, lag, lag, perUnit).Abs()), least);
    }

    /// <summary>A spike disturbs three sizes in a row, so each is cut to a multiple of the larger of those three places away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float MeanRoot(Ten sizes, float least) => Ten.Min(sizes, LargestOverNeighbours * sizes.LargerThreeAway().AtLeast(least)).AtLeast(least).Sqrt().Mean();
}
