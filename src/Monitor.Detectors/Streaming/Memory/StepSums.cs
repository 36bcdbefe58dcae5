using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
        var latest = values.Slice(values.Length - Block.Length - 1, Block.Length + 1);
        Sums sums = default;
        for (var i = 0; i < Block.Length; i += 2)
        {
            sums.AddPair(latest.Slice(i, 3), perScale, perUnit, origin);
        }

        return new StepSums(
            sums.Roots / Block.Length,
            (float)(sums.Sizes / Block.Length),
            new PowerSums(Block.Length - sums.Rests, sums.Low[0], sums.Low[1], sums.High[0], sums.High[1]),
            new PowerSums(Block.Length, sums.Low[2], sums.Low[3], sums.High[2], sums.High[3]));
    }

    private struct Sums
    {
        /// <summary>The first and second powers of the steps, and then those of the values.</summary>
        public Vector256<double> Low;

        /// <summary>The third and fourth.</summary>
        public Vector256<double> High;

        public double Sizes;
        public float Roots;
        public int Rests;

        /// <summary>Adds the second and the third of the values, in that order.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddPair(ReadOnlySpan<double> values, double perScale, double perUnit, double origin)
        {
            var pair = Vector128.Create(values[1..]);
            var moves = Vector256.Create(pair, pair) - Vector256.Create(Vector128.Create(values), Vector128.Create(origin));
            moves *= Vector256.Create(Vector128.Create(perScale), Vector128.Create(perUnit));
            moves = Vector256.MinNative(Vector256.MaxNative(moves, Vector256.Create(-Block.Farthest)), Vector256.Create(Block.Farthest));
            var squares = moves * moves;
            var (cubes, fourths) = (squares * moves, squares * squares);
            Low = Low + Earlier(moves, squares) + Later(moves, squares);
            High = High + Earlier(cubes, fourths) + Later(cubes, fourths);
            var sizes = Vector128.Abs(moves.GetLower());
            var roots = Vector128.Sqrt(Vector128.Narrow(sizes, sizes));
            (Sizes, Roots) = (Sizes + sizes[0] + sizes[1], Roots + roots[0] + roots[1]);
            Rests += BitOperations.PopCount(Vector128.IsZero(sizes).ExtractMostSignificantBits());
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<double> Earlier(Vector256<double> a, Vector256<double> b) => Avx.IsSupported ? Avx.UnpackLow(a, b) : Vector256.Create(a[0], b[0], a[2], b[2]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<double> Later(Vector256<double> a, Vector256<double> b) => Avx.IsSupported ? Avx.UnpackHigh(a, b) : Vector256.Create(a[1], b[1], a[3], b[3]);
    }
}
