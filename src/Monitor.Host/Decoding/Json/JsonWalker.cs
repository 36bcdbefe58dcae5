using System.Text.Json;

namespace Monitor.Host.Decoding.Json;

/// <summary>Finds a mapping's fields in any JSON.</summary>
internal readonly ref struct JsonWalker(ReadOnlySpan<byte> record, FoundFields found)
{
    // One more than the limit, so that the reader's own complaint never comes before ours.
    private static readonly JsonReaderOptions Options = new() { MaxDepth = MessageLimits.Depth + 1, AllowMultipleValues = true };

    private readonly ReadOnlySpan<byte> record = record;

    /// <summary>Null when the whole record was read, else why it was not.</summary>
    public (RejectReason Reason, string Detail)? Walk(PathNode root)
    {
        found.Clear();
        var reader = new Utf8JsonReader(record, Options);
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
                {
                    return (RejectReason.Malformed, "not a JSON object or array");
                }

                if (reader.TokenType == JsonTokenType.StartArray && !root.LeadsIntoArrays)
                {
                    VisitBatch(ref reader, root);
                }
                else
                {
                    Visit(ref reader, root, Open(root, FoundFields.NoParent, default));
                }
            }

            return reader.TokenType == JsonTokenType.None ? (RejectReason.Malformed, "the record is empty") : null;
        }
        catch (InvalidDataException limit)
        {
            return (RejectReason.TooLarge, limit.Message);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return (RejectReason.Malformed, $"not valid JSON from byte {reader.BytesConsumed + 1}: {Excerpt.Of(record[(int)reader.BytesConsumed..])}");
        }
    }

    private static bool Next(ref Utf8JsonReader reader)
    {
        if (!reader.Read())
        {
            throw new JsonException();
        }

        return reader.CurrentDepth >= MessageLimits.Depth && reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
            ? throw new InvalidDataException($"nested more than {MessageLimits.Depth} deep")
            : reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray);
    }

    private static void Skip(ref Utf8JsonReader reader)
    {
        if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
        {
            int depth = reader.CurrentDepth;
            while (Next(ref reader) || reader.CurrentDepth > depth)
            {
            }
        }
    }

    // Looks ahead in a copy of the reader, since the key may follow the fields that are wanted.
    private static bool Holds(Utf8JsonReader reader, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value)
    {
        for (bool isObject = reader.TokenType == JsonTokenType.StartObject; isObject && Next(ref reader); Skip(ref reader))
        {
            bool isKey = reader.ValueTextEquals(key);
            Next(ref reader);
            if (isKey)
            {
                return reader.TokenType == JsonTokenType.String ? reader.ValueTextEquals(value) : reader.ValueSpan.SequenceEqual(value);
            }
        }

        return false;
    }

    private int Open(PathNode owner, int parent, Token key) =>
        found.IsFull ? throw new InvalidDataException("too many items in one record") : found.Open(owner, parent, key);

    private void VisitBatch(ref Utf8JsonReader reader, PathNode root)
    {
        while (Next(ref reader))
        {
            Visit(ref reader, root, Open(root, FoundFields.NoParent, default));
        }
    }

    private void Visit(ref Utf8JsonReader reader, PathNode node, int item)
    {
        if (node.Slot >= 0)
        {
            found.Set(item, node, TokenAt(ref reader));
        }

        if (reader.TokenType == JsonTokenType.StartObject && node.LeadsIntoObjects)
        {
            VisitObject(ref reader, node, item);
        }
        else if (reader.TokenType == JsonTokenType.StartArray && node.LeadsIntoArrays)
        {
            VisitArray(ref reader, node, item);
        }
        else
        {
            Skip(ref reader);
        }
    }

    // A key that the mapping names, such as the time, is not also one of those that * stands for.
    private void VisitObject(ref Utf8JsonReader reader, PathNode node, int item)
    {
        int before = found.Count;
        while (Next(ref reader))
        {
            var key = found.TextAt(ref reader);
            Next(ref reader);
            VisitMember(ref reader, node.Find(found.TextOf(key, record)), node.EveryKey, item, key);
        }

        found.SawEmptyBatch |= node.EveryKey is not null && found.Count == before;
    }

    private void VisitArray(ref Utf8JsonReader reader, PathNode node, int item)
    {
        int index = 0;
        while (Next(ref reader))
        {
            foreach (var (key, value, match) in node.Matches)
            {
                if (Holds(reader, key, value))
                {
                    var copy = reader;
                    Visit(ref copy, match, item);
                }
            }

            VisitMember(ref reader, node.Find(index++), node.EveryItem, item, default);
        }

        found.SawEmptyBatch |= node.EveryItem is not null && index == 0;
    }

    private void VisitMember(ref Utf8JsonReader reader, PathNode? named, PathNode? every, int item, Token key)
    {
        if (named is not null)
        {
            Visit(ref reader, named, item);
        }
        else if (every is not null)
        {
            Visit(ref reader, every, Open(every, item, key));
        }
        else
        {
            Skip(ref reader);
        }
    }

    private Token TokenAt(ref Utf8JsonReader reader) => reader.TokenType switch
    {
        JsonTokenType.String => found.TextAt(ref reader),
        JsonTokenType.Number => new Token(TokenKind.Number, (int)reader.TokenStartIndex, reader.ValueSpan.Length),
        JsonTokenType.True or JsonTokenType.False => new Token(TokenKind.Boolean, (int)reader.TokenStartIndex, reader.ValueSpan.Length),
        JsonTokenType.Null => new Token(TokenKind.Null, 0, 0),
        _ => new Token(TokenKind.Container, (int)reader.TokenStartIndex, 1),
    };
}
