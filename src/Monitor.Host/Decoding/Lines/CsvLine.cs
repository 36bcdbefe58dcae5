using System.Buffers;
using System.Text;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Lines;

/// <summary>A line of CSV, as an object with its columns' names. An empty cell is null.</summary>
internal sealed class CsvLine(CsvOptions options) : ILineFormat
{
    private readonly byte[][] names = [.. options.Columns.Select(Encoding.UTF8.GetBytes)];
    private readonly byte separator = (byte)options.Separator;
    private readonly string wrongCount = $"the line does not have the {options.Columns.Count} cells that columns names";
    private readonly ArrayBufferWriter<byte> unquoted = new();

    public Quoting Quoting => new(separator, separator, Escape: (byte)'"');

    public string? Rewrite(ReadOnlySpan<byte> line, JsonText json, IReadingReceiver receiver)
    {
        json.Raw("{"u8);
        bool isHeader = true, hasMore = true;
        foreach (byte[] name in names)
        {
            if (!hasMore)
            {
                return wrongCount;
            }

            line = line.TrimStart((byte)' ');
            if (!TryCell(ref line, out var cell))
            {
                return "a quote is not closed at the end of its cell";
            }

            hasMore = !line.IsEmpty;
            line = line[(hasMore ? 1 : 0)..];
            isHeader &= cell.SequenceEqual(name);
            json.Key(name);
            Write(cell, json);
        }

        json.Raw("}"u8);
        if (isHeader)
        {
            json.Clear();
        }

        return line.IsEmpty ? null : wrongCount;
    }

    private void Write(ReadOnlySpan<byte> cell, JsonText json)
    {
        if (cell.IsEmpty)
        {
            json.Raw("null"u8);
        }
        else if (options.DecimalMark == DecimalMark.Comma && cell.Length <= 64 && cell.Count((byte)',') == 1)
        {
            Span<byte> withPoint = stackalloc byte[cell.Length];
            cell.Replace(withPoint, (byte)',', (byte)'.');
            json.Text(PlainNumber.TryParse(withPoint, out _) ? withPoint : cell);
        }
        else
        {
            json.Text(cell);
        }
    }

    // Leaves the line at the separator after the cell, or at its end.
    private bool TryCell(scoped ref ReadOnlySpan<byte> line, out ReadOnlySpan<byte> cell)
    {
        if (line is not [(byte)'"', ..])
        {
            int end = line.IndexOf(separator) is >= 0 and var found ? found : line.Length;
            cell = line[..end].TrimEnd((byte)' ');
            line = line[end..];
            return true;
        }

        unquoted.ResetWrittenCount();
        while (line is [(byte)'"', .. var rest] && rest.IndexOf((byte)'"') is >= 0 and var close)
        {
            line = rest[(close + 1)..];
            unquoted.Write(rest[..(line is [(byte)'"', ..] ? close + 1 : close)]);
        }

        cell = unquoted.WrittenSpan;
        line = separator == ' ' ? line : line.TrimStart((byte)' ');
        return line.IsEmpty || line[0] == separator;
    }
}
