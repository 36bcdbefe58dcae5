using System.Text;

namespace Monitor.Host.Files.Text;

/// <summary>What a file's first bytes say about it.</summary>
internal static class FileSignature
{
    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1f, 0x8b, ..];

    /// <summary>The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray.</summary>
    public static Encoding? EncodingOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xff, 0xfe, ..] => Encoding.Unicode,
        [0xfe, 0xff, ..] => Encoding.BigEndianUnicode,
        _ when IsEveryOtherZero(head, 1) && !IsEveryOtherZero(head, 0) => Encoding.Unicode,
        _ when IsEveryOtherZero(head, 0) && !IsEveryOtherZero(head, 1) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>For a well-known kind of file that is not text: what it is and what to do.</summary>
    public static string? Refusal(ReadOnlySpan<byte> head) => head switch
    {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an Excel workbook. Save the sheet as CSV.",
        [0x50, 0x4b, 3, 4, ..] when head.IndexOf("[Content_Types]"u8) >= 0 || head.IndexOf("xl/"u8) >= 0 || head.IndexOf("opendocument"u8) >= 0 =>
            "this is a workbook. Save the sheet as CSV.",
        [0x50, 0x4b, 3, 4, ..] => Unpack("a zip archive", "unzip -p"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Unpack("compressed with zstd", "zstd -dc"),
        [0xfd, 0x37, 0x7a, 0x58, 0x5a, ..] => Unpack("compressed with xz", "xz -dc"),
        [0x42, 0x5a, 0x68, _, 0x31, 0x41, 0x59, ..] => Unpack("compressed with bzip2", "bzip2 -dc"),
        [0x50, 0x41, 0x52, 0x31, < 0x20 and not (9 or 10 or 13), ..] => "this is a Parquet file. Export it as CSV or JSON Lines.",
        _ when head.StartsWith("%PDF-"u8) => "this is a PDF document, not a table.",
        _ when head.StartsWith("<!DOCTYPE"u8) || head.StartsWith("<!doctype"u8) || head.StartsWith("<html"u8) || head.StartsWith("<?xml"u8) =>
            "this is a web page or XML, not a table.",
        _ => null,
    };

    public static bool IsBinary(string start) => start.Count(c => c < ' ' && c is not ('\t' or '\r' or '\n' or '\u001b')) > 4 + (start.Length / 16);

    private static string Unpack(string kind, string command) => $"this is {kind}. Pipe it in with '{command}' and give - as the file.";

    private static bool IsEveryOtherZero(ReadOnlySpan<byte> head, int first)
    {
        int zeros = 0;
        for (int i = first; i < head.Length; i += 2)
        {
            zeros += head[i] == 0 ? 1 : 0;
        }

        return zeros > head.Length / 4;
    }
}
