using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>A record, the end of a partition or an error, in librdkafka's own memory. It is valid until its <see cref="RecordFetcher"/> fetches again.</summary>
internal readonly unsafe struct FetchedRecord(nint message)
{
    /// <summary><see cref="ErrorCode.NoError"/> for a record.</summary>
    public ErrorCode Code => Fields->Code;

    public string Reason => Marshal.PtrToStringUTF8(Librdkafka.ReasonOf(message)) ?? "";

    /// <summary>Null for an error that concerns no topic.</summary>
    public string? Topic => Fields->Topic == 0 ? null : Marshal.PtrToStringUTF8(Librdkafka.NameOf(Fields->Topic));

    public int Partition => Fields->Partition;

    public long Offset => Fields->Offset;

    public int? LeaderEpoch => Librdkafka.LeaderEpochOf(message) is >= 0 and var epoch ? epoch : null;

    /// <summary>In milliseconds since 1970; negative for none.</summary>
    public long TimestampMs
    {
        get
        {
            TimestampType type;
            long milliseconds = Librdkafka.TimestampOf(message, &type);
            return type == TimestampType.NotAvailable ? -1 : milliseconds;
        }
    }

    public ReadOnlySpan<byte> Key => new(Fields->Key, (int)Fields->KeyLength);

    public ReadOnlySpan<byte> Value => new(Fields->Value, (int)Fields->ValueLength);

    public bool IsTombstone => Fields->Value is null;

    private Message* Fields => (Message*)message;

    public bool IsOfSamePartition(FetchedRecord other) => Fields->Topic == other.Fields->Topic && Partition == other.Partition;

    public void Free() => Librdkafka.DestroyMessage(message);

    /// <summary>The public fields of <c>rd_kafka_message_t</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly struct Message
    {
        public readonly ErrorCode Code;
        public readonly nint Topic;
        public readonly int Partition;
        public readonly byte* Value;
        public readonly nuint ValueLength;
        public readonly byte* Key;
        public readonly nuint KeyLength;
        public readonly long Offset;
    }
}
