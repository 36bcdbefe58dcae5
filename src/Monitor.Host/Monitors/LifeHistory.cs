using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>
/// The range, spread and tails of a series' whole life in under 4 KB: equal stretches, which merge in pairs when there are too many.
/// A stretch keeps the extremes of its blocks, so one rough hour is still there to see after years. Only the page reads it.
/// </summary>
internal sealed class LifeHistory
{
    public const int BlockLength = 64;
    public const int MostStretches = 128;

    // Fewer steps give no spread worth drawing.
    private const int ShortestBlock = 16;
    private const int StretchesAddedAtOnce = 4;
    private const long NoTime = -1;

    private Stretch[] stretches = [];
    private long firstIndex;
    private long blocks;
    private long blocksPerStretch = 1;

    // Ranges are kept as their distance from the first value, since a float would lose a small movement on a large level.
    private double origin;
    private double previous;
    private Block block;

    public bool IsEmpty => blocks == 0 && block.Count == 0;

    private int StretchCount => (int)((blocks + blocksPerStretch - 1) / blocksPerStretch);

    public static LifeHistory Restore(BinaryReader reader)
    {
        var life = new LifeHistory
        {
            firstIndex = reader.ReadInt64(),
            blocks = reader.ReadInt64(),
            blocksPerStretch = reader.ReadInt64(),
            origin = reader.ReadDouble(),
            previous = reader.ReadDouble(),
            block = new Block(reader.ReadInt32(), reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()),
        };
        if (life.blocksPerStretch < 1 || life.StretchCount is < 0 or > MostStretches)
        {
            throw new InvalidDataException("a series' coarse history is damaged");
        }

        life.stretches = new Stretch[life.StretchCount];
        for (int i = 0; i < life.stretches.Length; i++)
        {
            life.stretches[i] = new Stretch(reader.ReadInt64(), reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle(), reader.ReadSingle());
        }

        return life;
    }

    /// <summary>Comes before the first value.</summary>
    public void Begin(long index, double value) => (firstIndex, origin, previous) = (index, value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, DateTime? time)
    {
        if (block.Count == 0)
        {
            block = new Block(0, time?.Ticks ?? NoTime, value, value, 0, 0);
        }

        double square = (value - previous) * (value - previous);
        previous = value;
        block.Low = double.MinNative(block.Low, value);
        block.High = double.MaxNative(block.High, value);
        block.Squares += square;
        block.FourthPowers += square * square;
        if (++block.Count == BlockLength)
        {
            CloseBlock();
        }
    }

    /// <summary>A copy that includes the latest values.</summary>
    public Life ToLife()
    {
        List<Stretch> all = [.. stretches.AsSpan(0, StretchCount)];
        long inLast = blocks % blocksPerStretch;
        if (block.Count > 0 && inLast > 0)
        {
            all[^1] = all[^1].With(Summary(), inLast, 1);
        }
        else if (block.Count > 0)
        {
            all.Add(Summary());
        }

        return new Life(firstIndex, (blocks * BlockLength) + block.Count, blocksPerStretch * BlockLength, all.ConvertAll(stretch => new LifeStretch(
            stretch.Ticks == NoTime ? null : new DateTime(stretch.Ticks, DateTimeKind.Utc),
            origin + stretch.Low, origin + stretch.High, stretch.LeastSpread, stretch.MostSpread, stretch.Kurtosis)));
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(firstIndex);
        writer.Write(blocks);
        writer.Write(blocksPerStretch);
        writer.Write(origin);
        writer.Write(previous);
        writer.Write(block.Count);
        writer.Write(block.Ticks);
        writer.Write(block.Low);
        writer.Write(block.High);
        writer.Write(block.Squares);
        writer.Write(block.FourthPowers);
        foreach (var stretch in stretches.AsSpan(0, StretchCount))
        {
            writer.Write(stretch.Ticks);
            writer.Write(stretch.Low);
            writer.Write(stretch.High);
            writer.Write(stretch.LeastSpread);
            writer.Write(stretch.MostSpread);
            writer.Write(stretch.Kurtosis);
        }
    }

    private static float Narrow(double figure) => (float)Math.Clamp(figure, float.MinValue, float.MaxValue);

    private Stretch Summary()
    {
        // A step between two independent values has twice their variance.
        bool isLongEnough = block.Count >= ShortestBlock;
        float spread = isLongEnough ? Narrow(Math.Sqrt(block.Squares / (2 * block.Count))) : float.NaN;
        float kurtosis = isLongEnough ? (float)(block.Count * (block.FourthPowers / block.Squares / block.Squares)) : float.NaN;
        return new Stretch(block.Ticks, Narrow(block.Low - origin), Narrow(block.High - origin), spread, spread, float.IsFinite(kurtosis) ? kurtosis : float.NaN);
    }

    private void CloseBlock()
    {
        if (blocks == MostStretches * blocksPerStretch)
        {
            for (int i = 0; i < MostStretches / 2; i++)
            {
                stretches[i] = stretches[2 * i].With(stretches[(2 * i) + 1], 1, 1);
            }

            blocksPerStretch *= 2;
            Array.Resize(ref stretches, MostStretches / 2);
        }

        var (place, inStretch) = Math.DivRem(blocks, blocksPerStretch);
        if (place == stretches.Length)
        {
            Array.Resize(ref stretches, Math.Min(stretches.Length + StretchesAddedAtOnce, MostStretches));
        }

        stretches[place] = inStretch == 0 ? Summary() : stretches[place].With(Summary(), inStretch, 1);
        (blocks, block) = (blocks + 1, default);
    }

    private record struct Block(int Count, long Ticks, double Low, double High, double Squares, double FourthPowers);

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Stretch(long Ticks, float Low, float High, float LeastSpread, float MostSpread, float Kurtosis)
    {
        public Stretch With(Stretch next, long weight, long nextWeight)
        {
            float mean = (float)((((double)Kurtosis * weight) + ((double)next.Kurtosis * nextWeight)) / (weight + nextWeight));
            return new Stretch(
                Ticks, Math.Min(Low, next.Low), Math.Max(High, next.High),
                float.MinNumber(LeastSpread, next.LeastSpread), float.MaxNumber(MostSpread, next.MostSpread),
                float.IsNaN(mean) ? float.MaxNumber(Kurtosis, next.Kurtosis) : mean);
        }
    }
}
