using System.Buffers.Binary;
using System.IO.Hashing;

namespace Monitor.Host.State;

/// <summary>
/// The record that completes a checkpoint. In every format it starts with the magic and the format's number and ends with a checksum of
/// all before, so that any version can tell a newer format from damage.
/// </summary>
/// <param name="Format">The layout of the checkpoint's content.</param>
/// <param name="Stamp">Seeds the chunks' checksums, so that a chunk of another checkpoint cannot pass for one of this.</param>
internal sealed record Manifest(int Format, long Stamp)
{
    public const int CurrentFormat = 2;

    private const int HeadBytes = 8;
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
        return format <= CurrentFormat ? new Manifest(format, BinaryPrimitives.ReadInt64LittleEndian(bytes[HeadBytes..])) : throw new StateRefusedException(
            $"the saved state has format {format}, and this sigmawatch reads up to {CurrentFormat}. It is left untouched; run the newer version that wrote it.");
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[HeadBytes + sizeof(long) + ChecksumBytes];
        Magic.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(Magic.Length), Format);
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(HeadBytes), Stamp);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^ChecksumBytes), XxHash3.HashToUInt64(bytes.AsSpan(..^ChecksumBytes)));
        return bytes;
    }
}
