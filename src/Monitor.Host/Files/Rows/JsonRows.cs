using System.Buffers;
using System.Text;
using System.Text.Json;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Rows;

/// <summary>JSON records as rows. Each key is a column, named by its path where objects are nested.</summary>
/// <param name="records">The records.</param>
/// <param name="columns">The columns met so far, to which new ones are added.</param>
internal sealed class JsonRows(IRecordSource records, Dictionary<string, int> columns) : IRowReader
{
    public const int MostColumns = 10_000;

    /// <summary>Stands for a list within a record, which only a path can reach into.</summary>
    public const string List = "[...]";

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> columnOf = columns.GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly ArrayBufferWriter<char> text = new();
    private readonly ArrayBufferWriter<byte> repaired = new();
    private readonly Range[] cells = new Range[MostColumns];
    private readonly char[] path = new char[MessageLimits.NameBytes];

    public long Line => records.Line;

    public int Count => columns.Count;

    public string? Fault { get; private set; }

    public ReadOnlySpan<char> this[int column] => text.WrittenSpan[cells[column]].Trim();

    public bool MoveNext()
    {
        if (!records.TryRead(out var record))
        {
            return false;
        }

        Fault = record.Length > MessageLimits.DefaultRecordBytes ? "the record is larger than 1 MB"
            : TryFlatten(record) || (NonFiniteWords.TryQuote(record, repaired) && TryFlatten(repaired.WrittenSpan)) ? null
            : IsTooDeep(record) ? $"the record is nested more than {MessageLimits.Depth} deep"
            : Count == MostColumns ? "the records have more than 10,000 keys"
            : $"not a valid JSON record: {Excerpt.Of(record)}";
        return true;
    }

    public void Dispose() => records.Dispose();

    private static bool IsTooDeep(ReadOnlySpan<byte> record)
    {
        var reader = new Utf8JsonReader(record, new JsonReaderOptions { MaxDepth = MessageLimits.Depth + 1, AllowTrailingCommas = true });
        try
        {
            while (reader.Read() && !(reader.CurrentDepth == MessageLimits.Depth && reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray))
            {
            }

            return reader.CurrentDepth == MessageLimits.Depth;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private bool TryFlatten(ReadOnlySpan<byte> record)
    {
        text.ResetWrittenCount();
        cells.AsSpan(0, Count).Clear();
        var reader = new Utf8JsonReader(record, new JsonReaderOptions { MaxDepth = MessageLimits.Depth, AllowTrailingCommas = true });
        try
        {
            return reader.Read() && reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray && Flatten(ref reader, 0) && !reader.Read();
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private bool Flatten(ref Utf8JsonReader reader, int prefix)
    {
        for (int position = 1; reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray); position++)
        {
            int length;
            if (reader.TokenType != JsonTokenType.PropertyName)
            {
                _ = path.AsSpan().TryWrite($"column {position}", out length);
            }
            else if (prefix + reader.ValueSpan.Length < path.Length)
            {
                length = prefix + reader.CopyString(path.AsSpan(prefix));
                reader.Read();
            }
            else
            {
                return false;
            }

            path[length] = '.';
            if (!(reader.TokenType == JsonTokenType.StartObject ? Flatten(ref reader, length + 1) : Store(ref reader, path.AsSpan(0, length))))
            {
                return false;
            }
        }

        return true;
    }

    private bool Store(ref Utf8JsonReader reader, ReadOnlySpan<char> key)
    {
        if (!columnOf.TryGetValue(key, out int column) && ((column = Count) == MostColumns || !columnOf.TryAdd(key, column)))
        {
            return false;
        }

        int start = text.WrittenCount;
        if (reader.TokenType == JsonTokenType.StartArray)
        {
            reader.Skip();
            text.Write(List);
        }
        else if (reader.TokenType != JsonTokenType.Null)
        {
            var room = text.GetSpan(reader.ValueSpan.Length);
            text.Advance(reader.ValueIsEscaped ? reader.CopyString(room) : Encoding.UTF8.GetChars(reader.ValueSpan, room));
        }

        cells[column] = start..text.WrittenCount;
        return true;
    }
}
