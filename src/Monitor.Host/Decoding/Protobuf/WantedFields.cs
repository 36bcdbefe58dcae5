using System.Text;
using Google.Protobuf.Reflection;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>The fields that a mapping can reach, each under the name that it uses: that of the .proto file, or the one in camel case that JSON has.</summary>
internal sealed class WantedFields(FieldMapping mapping)
{
    private readonly HashSet<string> keys = mapping.Keys();
    private readonly bool wantsAll = mapping.Paths.Any(path => path.Steps.Any(step => step.Kind == StepKind.EveryKey));
    private readonly Dictionary<MessageDescriptor, (byte[] Name, FieldDescriptor Field)[]> byType = [];

    /// <summary>Whether the mapping goes through a Struct by the fields of its definition, and not as through the JSON object that it stands for.</summary>
    public bool SpellsOutStructs { get; } = mapping.Keys().Overlaps(["number_value", "numberValue", "string_value", "stringValue", "bool_value", "boolValue"]);

    public (byte[] Name, FieldDescriptor Field)[] Of(MessageDescriptor type) => byType.TryGetValue(type, out var fields) ? fields : byType[type] =
        [.. type.Fields.InDeclarationOrder().SelectMany(field => NamesOf(field).Select(name => (Encoding.UTF8.GetBytes(name), field)))];

    public bool IsFilteredOn(FieldDescriptor field) =>
        mapping.Where.Any(filter => filter.Field.Steps.Any(step => step.Key == field.Name || step.Key == field.JsonName));

    private List<string> NamesOf(FieldDescriptor field) =>
        new[] { field.Name, field.JsonName }.Distinct().Where(keys.Contains).ToList() is var named && named.Count == 0 && wantsAll ? [field.Name] : named;
}
