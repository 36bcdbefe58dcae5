using System.Text.Json.Nodes;

namespace Monitor.Host.Decoding.Registry;

/// <summary>
/// Gives each named type of a schema and its references a full name of its own. Apache's parser for .NET refuses what registries accept:
/// two references that define the same type, and the use of a type without a namespace from within one.
/// </summary>
internal sealed class AvroNames
{
    // By the full name as written. A later definition takes the place of an earlier one.
    private readonly Dictionary<string, string> unique = [];
    private int definitions;

    /// <summary>The schema with its names replaced. A schema's references must come before it.</summary>
    public JsonNode? Resolve(JsonNode? schema, string space = "") => schema switch
    {
        JsonValue name when name.TryGetValue(out string? text) => unique.GetValueOrDefault(FullName(text, space)) ?? unique.GetValueOrDefault(text.TrimStart('.')) ?? text,
        JsonArray union => new JsonArray([.. union.Select(branch => Resolve(branch, space))]),
        JsonObject type => ResolveWithin(type, space),
        _ => schema?.DeepClone(),
    };

    private static string FullName(string name, string space) => name.Contains('.', StringComparison.Ordinal) ? name.TrimStart('.') : $"{space}.{name}".TrimStart('.');

    private JsonObject ResolveWithin(JsonObject type, string space)
    {
        string? name = null;
        if (type["type"] is JsonValue kind && (string?)kind is "record" or "error" or "enum" or "fixed")
        {
            string full = FullName((string?)type["name"] ?? "", (string?)type["namespace"] ?? space);
            space = full[..Math.Max(0, full.LastIndexOf('.'))];
            unique[full] = name = $"n{definitions++}.{full}";
        }

        // A field has a type too, so it takes the same way.
        JsonObject resolved = [];
        foreach (var (key, part) in type.Where(property => property.Key != "namespace"))
        {
            resolved[key] = key switch
            {
                "name" when name is not null => name,
                "type" when name is not null => part?.DeepClone(),
                "type" or "items" or "values" or "fields" => Resolve(part, space),
                _ => part?.DeepClone(),
            };
        }

        return resolved;
    }
}
