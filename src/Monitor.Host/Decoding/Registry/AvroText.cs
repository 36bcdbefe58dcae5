using System.Text.Json.Nodes;

namespace Monitor.Host.Decoding.Registry;

/// <summary>Rewrites a schema for Apache's parser, which refuses a whole schema for an invalid logical type, and loses that of a named type.</summary>
internal static class AvroText
{
    /// <summary>Where a type's logical type is found afterwards.</summary>
    public const string LogicalType = "plainLogicalType";

    private const string Standard = "logicalType";

    public static string Prepare(string schema, AvroNames names)
    {
        var root = JsonNode.Parse(schema, documentOptions: new() { MaxDepth = 256, CommentHandling = System.Text.Json.JsonCommentHandling.Skip });
        Rename(root);
        return names.Resolve(root)?.ToJsonString(new() { MaxDepth = 256 }) ?? schema;
    }

    private static void Rename(JsonNode? node)
    {
        if (node is JsonObject type && type["type"] is JsonValue && type[Standard] is var name && type.Remove(Standard))
        {
            type[LogicalType] = name;
        }

        foreach (var child in node switch { JsonObject parts => parts.Select(part => part.Value), JsonArray items => items, _ => [] })
        {
            Rename(child);
        }
    }
}
