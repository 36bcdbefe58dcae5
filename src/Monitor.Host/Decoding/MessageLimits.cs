namespace Monitor.Host.Decoding;

/// <summary>What a record may not exceed.</summary>
internal static class MessageLimits
{
    public const int DefaultRecordBytes = 1 << 20;
    public const int LargestRecordBytes = 64 << 20;
    public const int Depth = 32;
    public const int NameBytes = 512;

    /// <summary>Items of the arrays and objects that a mapping goes through with <c>[]</c> or <c>*</c>.</summary>
    public const int Items = 100_000;

    /// <summary>Fields that one mapping may name.</summary>
    public const int Fields = 1000;
}
