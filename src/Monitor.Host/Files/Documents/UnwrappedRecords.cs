using System.Buffers;
using System.Text.Json;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Documents;

/// <summary>The rows within JSON documents, such as an API's answers, each as a record of its own. One that is not valid is passed on as it is.</summary>
internal sealed class UnwrappedRecords(InputFile file, bool forTheLastTime) : IRecordSource
{
    private const string SeriesKey = "series";
    private const int MostTitleLines = 30;

    private readonly RecordReader documents = RecordReader.Of(file, MessageLimits.LargestRecordBytes, forTheLastTime);
    private readonly ArrayBufferWriter<byte> written = new();
    private IEnumerator<(List<(string Key, JsonElement Value)> Cells, string Name)>? rows;

    public long Line => documents.Line;

    /// <summary>Whether the first document holds rows, and is either the only one or, unlike its rows, has no time.</summary>
    public static bool AreIn(InputFile file)
    {
        using var documents = RecordReader.Of(file, MessageLimits.LargestRecordBytes, forTheLastTime: false);
        ReadOnlySpan<byte> first;
        for (int titles = 0; documents.TryRead(out first) && first.TrimStart(" \t"u8) is not [(byte)'{' or (byte)'[', ..] && titles < MostTitleLines; titles++)
        {
        }

        if (first.Length > MessageLimits.LargestRecordBytes)
        {
            throw file.Error(documents.Line, "a JSON document may have at most 64 MB. Export it with one record a line.");
        }

        var (root, tables) = Search(first);
        return tables.Sum(table => table.Count) > 1 && (!documents.TryRead(out _) || (tables[0].HasTime && !HasOwnTime(root)));
    }

    public bool TryRead(out ReadOnlySpan<byte> record)
    {
        while (rows?.MoveNext() != true)
        {
            if (!documents.TryRead(out record))
            {
                return false;
            }

            var (root, tables) = Search(record);
            if (root.ValueKind == JsonValueKind.Undefined)
            {
                return true;
            }

            rows = tables.SelectMany(table => table.Rows.Select(row => (row, table.Name))).GetEnumerator();
        }

        record = Write(rows.Current.Cells, rows.Current.Name);
        return true;
    }

    public void Dispose()
    {
        rows?.Dispose();
        documents.Dispose();
    }

    private static bool HasOwnTime(JsonElement root) => root.ValueKind == JsonValueKind.Array
        ? root.EnumerateArray().Any(item => InnerTable.IsScalar(item) && InnerTable.IsTime(item.ToString()))
        : root.EnumerateObject().Any(member => ColumnWords.Time.Contains(ColumnWords.KeyOf(member.Name)) && InnerTable.IsScalar(member.Value));

    // The root is undefined where the text is not valid JSON.
    private static (JsonElement Root, List<InnerTable> Tables) Search(ReadOnlySpan<byte> document)
    {
        ArrayBufferWriter<byte> repaired = new();
        try
        {
            var root = JsonElement.Parse(NonFiniteWords.TryQuote(document, repaired) ? repaired.WrittenSpan : document,
                new JsonDocumentOptions { MaxDepth = MessageLimits.Depth, AllowTrailingCommas = true });
            Validate(root);
            return (root, TableSearch.In(root));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return (default, []);
        }
    }

    // Half a surrogate pair passes the parser, and throws only when its text is asked for.
    private static void Validate(JsonElement root)
    {
        using Utf8JsonWriter nowhere = new(Stream.Null);
        root.WriteTo(nowhere);
    }

    private ReadOnlySpan<byte> Write(List<(string Key, JsonElement Value)> cells, string name)
    {
        written.ResetWrittenCount();
        using (Utf8JsonWriter json = new(written))
        {
            json.WriteStartObject();
            foreach (var (key, value) in cells)
            {
                json.WritePropertyName(key);
                value.WriteTo(json);
            }

            if (name.Length > 0 && !cells.Exists(cell => cell.Key == SeriesKey || ColumnWords.Series.Contains(cell.Key)))
            {
                json.WriteString(SeriesKey, name);
            }

            json.WriteEndObject();
        }

        return written.WrittenSpan;
    }
}
