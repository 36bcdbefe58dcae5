using System.Buffers.Binary;
using System.IO.Hashing;
using Monitor.Host.Monitors;

namespace Monitor.Host.State;

/// <summary>
/// The record that completes a checkpoint. In every format it starts with the magic and the format's number and ends with a checksum of
/// all before, so that any version can tell a newer format from damage.
/// </summary>
/// <param name="Format">The layout of the checkpoint's content.</param>
/// <param name="Stamp">Seeds the chunks' checksums, so that a chunk of another checkpoint cannot pass for one of this.</param>
/// <param name="Increments">How many increments follow the whole state.</param>
internal sealed record Manifest(int Format, long Stamp, int Increments = 0)
{
    public const int CurrentFormat = SavedSections.CurrentFormat;

    private const int HeadBytes = 8;
    private const int IncrementsAt = HeadBytes + sizeof(long);
    private const int ChecksumBytes = 8;

    private static ReadOnlySpan<byte> Magic => "SGMW"u8;

    public static Manifest Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < HeadBytes + ChecksumBytes || !bytes.StartsWith(Magic)
            || BinaryPrimitives.ReadUInt64LittleEndian(bytes[^ChecksumBytes..]) != XxHash3.HashToUInt64(bytes[..^ChecksumBytes]))
        {
            throw new InvalidDataException("its manifest is damaged");
        }

        int format = BinaryPrimitives.ReadInt32LittleEndian(bytes[Magic.Length..]);
        if (format > CurrentFormat)
        {
            throw new StateRefusedException(
                $"the saved state has format {format}, and this sigmawatch reads up to {CurrentFormat}. It is left untouched; run the newer version that wrote it.");
        }

        return new Manifest(format, BinaryPrimitives.ReadInt64LittleEndian(bytes[HeadBytes..]), format < 3 ? 0 : BinaryPrimitives.ReadInt32LittleEndian(bytes[IncrementsAt..]));
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[IncrementsAt + sizeof(int) + ChecksumBytes];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(Magic.Length), Format);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(HeadBytes), Stamp);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(IncrementsAt), Increments);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^ChecksumBytes), XxHash3.HashToUInt64(bytes.AsSpan(..^ChecksumBytes)));
        return bytes;
    }
}
