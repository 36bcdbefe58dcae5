using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The views of ten successive values, in the memory's unit. A swing is NaN where it would reach back too far.</summary>
internal readonly record struct Block(float Step, float Roughness, float Swing, float SlowSwing, float Spike, double Level)
{
    public const int Length = 10;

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
    private const double Farthest = 1e30;

    /// <summary>The least that any view reads, for values that are rounded to the step.</summary>
    public static float AtRest(float resolution) => MathF.Sqrt(Hidden(resolution));

    /// <summary>Measures the block that ends at an index.</summary>
    /// <param name="record">The values.</param>
    /// <param name="last">The index.</param>
    /// <param name="first">The earliest index that a swing may reach.</param>
    /// <param name="unit">The memory's unit.</param>
    /// <param name="resolution">The smallest move or bend so far, which the block may lower.</param>
    public static Block Of(SeriesRecord record, long last, long first, double unit, ref float resolution)
    {
        var scale = LargestScale(record, last, StepLags + Length);
        var perUnit = PerUnit(unit, scale);
        Span<double> values = stackalloc double[StepLags + Length];
        record.CopyValues(last, values);
        Span<float> bends = stackalloc float[Length];
        var (steps, spike, least, smallest) = (0f, 0f, Hidden(resolution), resolution);
        var before = Move(values[1], values[2], perUnit);
        for (var i = StepLags; i < values.Length; i++)
        {
            var move = Move(values[i - 1], values[i], perUnit);
            var size = MathF.Abs(move);
            steps += float.MaxNative(least, size)
                + (float.MaxNative(least, MathF.Abs(Move(values[i - 2], values[i], perUnit))) + float.MaxNative(least, MathF.Abs(Move(values[i - 3], values[i], perUnit))));
            var bend = bends[i - StepLags] = MathF.Abs(move - before);

            // Two moves the same way differ by less than the larger, and leave nothing here.
            spike = float.MaxNative(spike, bend - float.MaxNative(size, MathF.Abs(before)));
            (smallest, before) = (float.MinNative(smallest, bend > RoundingError * size ? size > 0 ? float.MinNative(size, bend) : bend : smallest), move);
        }

        resolution = smallest;
        var latest = values[StepLags..];
        return new Block(
            MathF.Sqrt(steps / (StepLags * Length)),
            MeanRoot(bends, least),
            last - Length - (2 * SwingLag) < first ? float.NaN : SwingOf(record, last, latest, SwingLag, unit, scale, least),
            last - Length - (2 * SlowSwingLag) < first ? float.NaN : SwingOf(record, last, latest, SlowSwingLag, unit, scale, least),
            spike,
            RoughQuantiles.MedianOfThree(latest[1], latest[5], latest[8]));
    }

    /// <summary>The standard deviation of normal noise that reads so much in a view.</summary>
    public static double DeviationOf(View view, double reading) => reading * reading / view switch { View.Roughness => 1.5, View.Swing or View.SlowSwing => 0.54, _ => 1.11 };

    /// <summary>A move between two parts of a season counts in the louder one.</summary>
    private static double LargestScale(SeriesRecord record, long last, int count) => Math.Max(record.SeasonalScaleAt(last), record.SeasonalScaleAt(last - count + 1));

    private static double PerUnit(double unit, double scale) => double.MinNative(1 / (unit * scale), double.MaxValue);

    private static float Hidden(float resolution) => resolution < float.MaxValue ? HiddenMove * resolution : 0;

    private static float SwingOf(SeriesRecord record, long last, ReadOnlySpan<double> latest, int lag, double unit, double scale, float least)
    {
        var perUnit = PerUnit(unit, Math.Max(scale, Math.Max(LargestScale(record, last - lag, Length), LargestScale(record, last - (2 * lag), Length))));
        Span<double> middle = stackalloc double[Length];
        Span<double> oldest = stackalloc double[Length];
        record.CopyValues(last - lag, middle);
        record.CopyValues(last - (2 * lag), oldest);
        Span<float> sizes = stackalloc float[Length];
        for (var i = 0; i < Length; i++)
        {
            var smaller = double.MinNative(Math.Abs(latest[i] - middle[i]), Math.Abs(middle[i] - oldest[i]));
            sizes[i] = (float)double.MinNative(smaller * perUnit, Farthest);
        }

        return MeanRoot(sizes, least);
    }

    /// <summary>A spike disturbs three sizes in a row, so each is cut to a multiple of the larger of those three places away.</summary>
    private static float MeanRoot(ReadOnlySpan<float> sizes, float least)
    {
        var sum = 0f;
        for (var i = 0; i < Length; i++)
        {
            var limit = LargestOverNeighbours * float.MaxNative(least, float.MaxNative(sizes[(i + 3) % Length], sizes[(i + Length - 3) % Length]));
            sum += MathF.Sqrt(float.MaxNative(least, float.MinNative(sizes[i], limit)));
        }

        return sum / Length;
    }

    private static float Move(double from, double to, double perUnit) => (float)RoughQuantiles.Clamp((to - from) * perUnit, -Farthest, Farthest);
}
