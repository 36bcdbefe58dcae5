using System.Buffers;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Captures;

/// <summary>Joins lines while a quote is open, since its text may hold a line break. Where it was only a stray, the decoder parts them again.</summary>
internal sealed class QuotedRecords(IRecordSource lines, int longest) : IRecordSource
{
    private const int MostLines = 100;

    private readonly ArrayBufferWriter<byte> joined = new();

    public long Line { get; private set; }

    public bool TryRead(out ReadOnlySpan<byte> record)
    {
        bool found = lines.TryRead(out record);
        Line = lines.Line;
        if (!found || !HasOddQuotes(record) || record[0] is (byte)'#' or (byte)'{')
        {
            return found;
        }

        joined.ResetWrittenCount();
        joined.Write(record);
        bool isOpen = true;
        for (int count = 1; isOpen && count < MostLines && joined.WrittenCount < longest / 2 && lines.TryRead(out var next); count++)
        {
            joined.Write("\n"u8);
            joined.Write(next);
            isOpen = !HasOddQuotes(next);
        }

        record = joined.WrittenSpan;
        return true;
    }

    public void Dispose() => lines.Dispose();

    private static bool HasOddQuotes(ReadOnlySpan<byte> line)
    {
        bool isOdd = false;
        for (int at = line.Contains((byte)'"') ? 0 : line.Length; at < line.Length; at += line[at] == '\\' ? 2 : 1)
        {
            isOdd ^= line[at] == '"';
        }

        return isOdd;
    }
}
