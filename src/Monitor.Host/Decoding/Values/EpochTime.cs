using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Host.Decoding.Values;

/// <summary>What a time given as a number counts since 1970.</summary>
internal enum TimeUnit
{
    /// <summary>Told from the number's size, which is right for any time from March 1973 on.</summary>
    Auto,
    S,
    Ms,
    Us,
    Ns,
    D,
}

/// <summary>Times given as a count since 1970.</summary>
internal static class EpochTime
{
    private const int MostDigits = 19;

    private static readonly long FirstPlausible = new DateTime(1980, 1, 1).Ticks;
    private static readonly long LastPlausible = new DateTime(2100, 1, 1).Ticks;

    /// <summary>From 1980 to 2100. A count that leads elsewhere more likely counts something else.</summary>
    public static bool IsPlausible(long ticks) => ticks >= FirstPlausible && ticks < LastPlausible;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TimeUnit UnitOf(double count) => Math.Abs(count) switch
    {
        < 1e11 => TimeUnit.S,
        < 1e14 => TimeUnit.Ms,
        < 1e17 => TimeUnit.Us,
        _ => TimeUnit.Ns,
    };

    /// <summary>Digits with perhaps a fraction, read exactly: a double cannot hold today's nanoseconds.</summary>
    public static bool TryParse<T>(ReadOnlySpan<T> text, TimeUnit unit, out WrittenTime time)
        where T : IBinaryInteger<T>
    {
        time = default;
        bool negative = text.Length > 0 && uint.CreateTruncating(text[0]) == '-';
        text = negative ? text[1..] : text;
        var (whole, at) = typeof(T) == typeof(byte) ? EightDigits(Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<byte>>(text)) : default;
        for (; at < text.Length && uint.CreateTruncating(text[at]) - '0' is var digit and <= 9; at++)
        {
            whole = (whole * 10) + digit;
        }

        if (at is 0 or > MostDigits || (at < text.Length && uint.CreateTruncating(text[at]) != '.'))
        {
            return false;
        }

        unit = unit == TimeUnit.Auto ? UnitOf(whole) : unit;
        long worth = (long)TicksIn(unit), fraction = 0;
        if (whole * TicksIn(unit) > WrittenTime.LastTicks)
        {
            return false;
        }

        long ticks = unit == TimeUnit.Ns ? (long)(whole / TimeSpan.NanosecondsPerTick) : (long)whole * worth;
        while (++at < text.Length)
        {
            uint digit = uint.CreateTruncating(text[at]) - '0';
            if (digit > 9)
            {
                return false;
            }

            fraction += digit * (worth /= 10);
        }

        time = new WrittenTime(DateTime.UnixEpoch.Ticks + (negative ? -ticks - fraction : ticks + fraction), IsUtc: true);
        return time.IsInRange;
    }

    /// <summary>For a count written with an exponent.</summary>
    public static bool TryConvert(double count, TimeUnit unit, out WrittenTime time)
    {
        double ticks = count * TicksIn(unit == TimeUnit.Auto ? UnitOf(count) : unit);
        bool fits = Math.Abs(ticks) <= DateTime.MaxValue.Ticks;

        // Digits below a microsecond are the double's rounding, not the sender's.
        long microseconds = fits ? (long)Math.Round(ticks / TimeSpan.TicksPerMicrosecond) : 0;
        time = new WrittenTime(DateTime.UnixEpoch.Ticks + (microseconds * TimeSpan.TicksPerMicrosecond), IsUtc: true);
        return fits && time.IsInRange;
    }

    /// <summary>The number that the first eight bytes make, and their count, if all are digits. Pairs are joined, then fours, then all (Lemire, 2021).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Number, int Digits) EightDigits(ReadOnlySpan<byte> text)
    {
        const ulong EachByte = 0x0101_0101_0101_0101;
        ulong digits = text.Length >= sizeof(ulong) ? BinaryPrimitives.ReadUInt64LittleEndian(text) ^ ('0' * EachByte) : ulong.MaxValue;
        if (((digits | (digits + ((0x7F - 9) * EachByte))) & (0x80 * EachByte)) != 0)
        {
            return default;
        }

        ulong pairs = ((digits * 10) + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        ulong fours = ((pairs * 100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
        return ((uint)((fours * 10_000) + (fours >> 32)), sizeof(ulong));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TicksIn(TimeUnit unit) => unit switch
    {
        TimeUnit.S => TimeSpan.TicksPerSecond,
        TimeUnit.Ms => TimeSpan.TicksPerMillisecond,
        TimeUnit.Us => TimeSpan.TicksPerMicrosecond,
        TimeUnit.D => TimeSpan.TicksPerDay,
        _ => 1.0 / TimeSpan.NanosecondsPerTick,
    };
}
