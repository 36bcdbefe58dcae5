using CsCheck;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>The packed record gives back what a plain list would.</summary>
public class RecordTests
{
    private static readonly Gen<Func<Random, int, double>> Values = OneOf<Func<Random, int, double>>(
        (_, _) => 7,
        (_, i) => i / 8.0,
        (random, _) => random.Next(-1, 2),
        (random, _) => random.Next(-5000, 5000) / 1000.0,
        (random, _) => random.NextInt64(-999_999_999_999_999, 999_999_999_999_999) / 1e12,
        (random, _) => random.NextSingle(),
        (random, _) => random.NextDouble() - 0.5,
        (random, _) => random.Next(3) switch { 0 => double.MinValue, 1 => double.MaxValue, _ => double.Epsilon },
        (random, _) => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1070, 1020)));

    private static readonly Gen<Func<Random, long, long?>> Times = OneOf<Func<Random, long, long?>>(
        (_, _) => null,
        (_, latest) => latest + TimeSpan.TicksPerMinute,
        (random, latest) => latest + (TimeSpan.TicksPerMillisecond * random.Next(-20, 2000)),
        (random, latest) => random.Next(9) == 0 ? null : latest + TimeSpan.TicksPerDay,
        (random, _) => random.NextInt64(DateTime.MaxValue.Ticks));

    [Fact]
    public void Any_values_and_times_come_back_exactly_across_a_restore() => Gen.Select(Values, Times, Gen.Int[1, 1500]).Array[1, 6].ForAll(300, stretches =>
    {
        var (random, record, latest) = (new Random(1), new SeriesRecord(), DateTime.UnixEpoch.Ticks);
        List<(double Value, DateTime? Time)> all = [];
        foreach (var (valueOf, timeOf, length) in stretches)
        {
            for (var i = 0; i < length; i++)
            {
                DateTime? time = timeOf(random, latest) is { } ticks ? new DateTime(latest = Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc) : null;
                all.Add((valueOf(random, i), time));
                record.Add(all[^1].Value, time);
            }

            record = random.Next(2) == 0 ? record : Restored(record);
            Assert.Equal(all.TakeLast(SeriesRecord.Capacity).Select(reading => reading.Value), record.ToHistory().Values);
            foreach (var index in (long[])[record.FirstIndex, random.NextInt64(record.FirstIndex, record.Count), record.LatestIndex])
            {
                Assert.Equal(all[(int)index], (record.ValueAt(index), record.TimeAt(index)));
            }
        }
    });

    [Fact]
    public void Even_times_take_no_space_and_a_few_digits_little()
    {
        var (timed, untimed) = (Filled(i => i * 7 % 100 / 10.0, TimeSpan.FromSeconds(1)), Filled(i => i * 7 % 100 / 10.0, null));

        Assert.Equal(Saved(untimed).Length, Saved(timed).Length);
        Assert.InRange(Saved(timed).Length, 0, 2 * SeriesRecord.Capacity);
    }

    [Fact]
    public void An_outlier_does_not_cost_space_for_good()
    {
        var (plain, disturbed) = (Filled(i => i % 10, null), Filled(i => i == 500 ? Math.PI * 1e300 : i % 10, null));

        Assert.Equal(Saved(plain).Length, Saved(disturbed).Length);
    }

    [Fact]
    public void The_uneven_times_of_layout_1_open()
    {
        const int Exponent = 1, HasRemainder = 16, MantissaShift = 5;
        using var stream = new MemoryStream();
        var writer = new BinaryWriter(stream);
        writer.Write((byte)1);
        Array.ForEach([1_000_000_000L, 0], writer.Write);
        Array.ForEach([0, 4, 0, (12_345_678 << MantissaShift) | HasRemainder | Exponent, int.MinValue, 500 << MantissaShift, 1], writer.Write);
        writer.Write(9L);
        stream.Position = 0;
        using var codec = new StateCodec(new BinaryReader(stream));

        var times = EarlierLayouts.ReadTimes(codec, held: 4);

        Assert.Equal([1_000_000_000, null, 999_999_500, 876_542_711], Enumerable.Range(0, 4).Select(age => times.Ago(age)?.Ticks));
    }

    private static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static SeriesRecord Filled(Func<int, double> valueOf, TimeSpan? gap)
    {
        var record = new SeriesRecord();
        for (var i = 0; i < 10 * SeriesRecord.Capacity; i++)
        {
            record.Add(valueOf(i), DateTime.UnixEpoch + (i * gap));
        }

        return record;
    }

    private static byte[] Saved(SeriesRecord record)
    {
        using var stream = new MemoryStream();
        using var codec = new StateCodec();
        record.Transfer(codec);
        codec.WriteTo(new BinaryWriter(stream));
        return stream.ToArray();
    }

    private static SeriesRecord Restored(SeriesRecord saved)
    {
        var record = new SeriesRecord();
        using var codec = new StateCodec(new BinaryReader(new MemoryStream(Saved(saved))));
        record.Transfer(codec);
        return record;
    }
}
