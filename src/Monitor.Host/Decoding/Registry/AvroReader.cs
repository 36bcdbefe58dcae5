using System.Buffers.Binary;
using Avro;
using Monitor.Host.Decoding.Json;

namespace Monitor.Host.Decoding.Registry;

/// <summary>
/// Rewrites an Avro record as JSON, within the limits on messages.
/// Apache's own reader trusts a record's lengths and depth, so a few damaged bytes could exhaust the memory or the stack.
/// </summary>
internal ref struct AvroReader(ReadOnlySpan<byte> record, JsonText json)
{
    private const int LongestJson = 16 << 20;

    private ReadOnlySpan<byte> rest = record;
    private RejectReason? fault;
    private int items;

    /// <summary>Null when the bytes are exactly one value of this type.</summary>
    public RejectReason? Rewrite(AvroType type)
    {
        json.Clear();
        Read(type, 0);
        return fault ?? (rest.IsEmpty ? null : RejectReason.Malformed);
    }

    private void Read(AvroType type, int depth)
    {
        fault ??= depth > MessageLimits.Depth || json.Written.Length > LongestJson ? RejectReason.TooLarge : null;
        switch (fault is null ? type.Kind : Schema.Type.Null)
        {
            case Schema.Type.Record when type.HasOwnScale:
                int scale = (int)Long();
                WriteBytes(Take(Long()), scale);
                break;
            case Schema.Type.Record or Schema.Type.Error:
                ReadRecord(type, depth);
                break;
            case Schema.Type.Array or Schema.Type.Map:
                ReadBlocks(type, depth);
                break;
            case Schema.Type.Union when Choose(type) is var (_, branch):
                Read(branch, depth);
                break;
            case Schema.Type.Enumeration when Choose(type) is var (symbol, _):
                json.Text(symbol);
                break;
            case Schema.Type.Int or Schema.Type.Long:
                WriteWhole(Long(), type);
                break;
            case Schema.Type.Float when Take(sizeof(float)) is [_, ..] bytes:
                // Decoding takes NaN and Infinity bare.
                json.Formatted(BinaryPrimitives.ReadSingleLittleEndian(bytes));
                break;
            case Schema.Type.Double when Take(sizeof(double)) is [_, ..] bytes:
                json.Formatted(BinaryPrimitives.ReadDoubleLittleEndian(bytes));
                break;
            case Schema.Type.Boolean:
                json.Raw(Take(1) is [0] ? "false"u8 : "true"u8);
                break;
            case Schema.Type.String:
                json.Text(Take(Long()));
                break;
            case Schema.Type.Bytes when type.IsBigDecimal:
                new AvroReader(Take(Long()), json).ReadBigDecimal();
                break;
            case Schema.Type.Bytes or Schema.Type.Fixed:
                WriteBytes(Take(type.Kind == Schema.Type.Fixed ? type.Size : Long()), type.Scale);
                break;
            default:
                json.Raw("null"u8);
                break;
        }
    }

    private void ReadBigDecimal()
    {
        var digits = Take(Long());
        int scale = (int)Long();
        WriteBytes(digits, fault is null ? scale : null);
    }

    private void ReadRecord(AvroType type, int depth)
    {
        json.Raw("{"u8);
        foreach (var (name, field) in type.Parts)
        {
            json.Key(name);
            Read(field, depth + 1);
        }

        json.Raw("}"u8);
    }

    private void ReadBlocks(AvroType type, int depth)
    {
        bool isMap = type.Kind == Schema.Type.Map;
        json.Raw(isMap ? "{"u8 : "["u8);
        for (long count; fault is null && (count = Long()) != 0;)
        {
            // A negative count is followed by the block's size in bytes.
            _ = count < 0 ? Long() : 0;
            for (; count != 0 && fault is null; count -= Math.Sign(count))
            {
                fault = ++items > MessageLimits.Items ? RejectReason.TooLarge : null;
                if (isMap)
                {
                    json.Key(Take(Long()));
                }
                else
                {
                    json.Separate();
                }

                Read(type.Parts[0].Type, depth + 1);
            }
        }

        json.Raw(isMap ? "}"u8 : "]"u8);
    }

    private readonly void WriteWhole(long number, AvroType type)
    {
        var ticks = type.Nanoseconds is { } unit ? ((Int128)number * unit / TimeSpan.NanosecondsPerTick) + DateTime.UnixEpoch.Ticks : -1;
        if (ticks < 0 || ticks > DateTime.MaxValue.Ticks)
        {
            json.Formatted(number);
            return;
        }

        json.Raw("\""u8);
        json.Formatted(new DateTime((long)ticks, type.IsUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified), "O");
        json.Raw("\""u8);
    }

    private readonly void WriteBytes(ReadOnlySpan<byte> bytes, int? scale)
    {
        if (scale is null || !json.TryDecimal(bytes, scale.Value))
        {
            json.Raw("\"(bytes)\""u8);
        }
    }

    private (byte[] Name, AvroType Type)? Choose(AvroType type)
    {
        long index = Long();
        fault ??= index < 0 || index >= type.Parts.Length ? RejectReason.Malformed : null;
        return fault is null ? type.Parts[index] : null;
    }

    private long Long()
    {
        ulong bits = 0;
        for (int shift = 0; shift < 64 && Take(1) is [var next]; shift += 7)
        {
            bits |= (ulong)(next & 0x7f) << shift;
            if (next < 0x80)
            {
                return (long)(bits >> 1) ^ -(long)(bits & 1);
            }
        }

        fault ??= RejectReason.Malformed;
        return 0;
    }

    private ReadOnlySpan<byte> Take(long length)
    {
        fault ??= length < 0 || length > rest.Length ? RejectReason.Malformed : null;
        var taken = fault is null ? rest[..(int)length] : [];
        rest = rest[taken.Length..];
        return taken;
    }
}
