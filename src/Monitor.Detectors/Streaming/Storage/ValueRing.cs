using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>The retained values: the latest as they are, and the older ones, which only a fit or a diagnosis reads, packed without loss.</summary>
[SkipLocalsInit]
internal struct ValueRing()
{
    /// <summary>How many of the latest values are never packed.</summary>
    public const int Unpacked = 170;

    private const int PackedAtOnce = 30;

    private PackedRing older = new(SeriesRecord.Capacity - Unpacked);
    private ValueCode code;
    private int inRow;
    private Row row;

    public readonly int Count => Math.Min(SeriesRecord.Capacity, older.Count + inRow);

    /// <summary>At least the latest <see cref="Unpacked"/>, if there have been that many. Oldest first.</summary>
    [UnscopedRef]
    public readonly ReadOnlySpan<double> Latest => row[..inRow];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (inRow == Unpacked + PackedAtOnce)
        {
            PackOldest();
        }

        row[inRow++] = value;
    }

    /// <summary>The value added <paramref name="age"/> places before the latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Ago(int age) => age < inRow ? row[inRow - 1 - age] : Unpack(age - inRow);

    /// <summary>Fills the destination, oldest first, with the values that end <paramref name="age"/> places before the latest.</summary>
    public readonly void Copy(int age, Span<double> destination)
    {
        var end = Math.Max(0, inRow - age);
        var fromRow = Math.Min(destination.Length, end);
        row[(end - fromRow)..end].CopyTo(destination[^fromRow..]);
        Unpack(Math.Max(0, age - inRow), destination[..^fromRow]);
    }

    public void Transfer(StateCodec codec)
    {
        (code, inRow) = (codec.Pass(code), codec.Length(inRow, Unpacked + PackedAtOnce));
        codec.Items(row[..inRow]);
        older.Transfer(codec);
    }

    private readonly double Unpack(int age)
    {
        var value = 0.0;
        Unpack(age, new Span<double>(ref value));
        return value;
    }

    private readonly void Unpack(int age, Span<double> values)
    {
        var wholes = MemoryMarshal.Cast<double, long>(values);
        older.Copy(age, wholes);
        code.Decode(wholes, values);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PackOldest()
    {
        Span<long> wholes = stackalloc long[PackedAtOnce];
        if (!code.TryEncode(row[..PackedAtOnce], wholes) || !older.TryAdd(wholes))
        {
            PackAnew();
        }

        row[PackedAtOnce..].CopyTo(row);
        inRow = Unpacked;
    }

    private void PackAnew()
    {
        Span<double> values = stackalloc double[older.Count + PackedAtOnce];
        Span<long> wholes = stackalloc long[values.Length];
        Copy(Unpacked, values);
        code = ValueCode.Choose(values, wholes);
        older.Replace(wholes);
    }

    [InlineArray(Unpacked + PackedAtOnce)]
    private struct Row
    {
        private double first;
    }
}
