using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>What the tails need of one block, in the memory's unit.</summary>
/// <param name="MeanRoot">The mean root of the sizes of its steps.</param>
/// <param name="MeanSize">Their mean size.</param>
/// <param name="Steps">The powers of those steps that are not 0. A series that often rests has no heavy tails for that.</param>
/// <param name="Values">The powers of its values' distances from an origin.</param>
internal readonly record struct StepSums(float MeanRoot, float MeanSize, PowerSums Steps, PowerSums Values)
{
    /// <summary>Measures the block that ends the values, at the index.</summary>
    public static StepSums Of(SeriesRecord record, ReadOnlySpan<double> values, long last, double unit, double origin)
    {
        var (perScale, perUnit) = (Block.PerUnit(unit, Block.LargestScale(record, last, Block.Length + 1)), Block.PerUnit(unit, 1));
        var latest = values[^(Block.Length + 1)..];
        var (roots, sizes, steps, levels) = (0f, 0.0, default(PowerSums), default(PowerSums));
        for (var i = 1; i < latest.Length; i++)
        {
            var move = RoughQuantiles.Clamp((latest[i] - latest[i - 1]) * perScale, -Block.Farthest, Block.Farthest);
            (roots, sizes) = (roots + MathF.Sqrt((float)Math.Abs(move)), sizes + Math.Abs(move));
            steps += PowerSums.Of(move, move == 0 ? 0 : 1);
            levels += PowerSums.Of(RoughQuantiles.Clamp((latest[i] - origin) * perUnit, -Block.Farthest, Block.Farthest), 1);
        }

        return new StepSums(roots / Block.Length, (float)(sizes / Block.Length), steps, levels);
    }
}
