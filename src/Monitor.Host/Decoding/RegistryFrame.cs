namespace Monitor.Host.Decoding;

/// <summary>What a schema registry's serializers put before a record: byte 0 and the schema's id in four bytes.</summary>
internal static class RegistryFrame
{
    public const int Length = 5;

    public static bool IsOn(ReadOnlySpan<byte> record) => record.Length >= Length && record[0] == 0;

    public static ReadOnlySpan<byte> Strip(ReadOnlySpan<byte> record) => IsOn(record) ? record[Length..] : record;
}
