using Google.Protobuf.Reflection;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>Holds a mapping's paths against a message's definition, so that a slip is found before any record is read.</summary>
internal static class SchemaPaths
{
    /// <summary>Why one of the paths can find nothing, or null. The default paths of the series and the time may be absent.</summary>
    public static string? FaultOf(FieldMapping mapping, MessageDescriptor type) => mapping.Paths
        .Where(path => !ReferenceEquals(path, FieldMapping.DefaultSeries) && (mapping.NamesTime || !ReferenceEquals(path, mapping.Time)))
        .Select(path => InMessage(type, [.. path.Steps]) is { } cause ? $"the path {Excerpt.Of(path.Text)} finds nothing: {cause}" : null)
        .FirstOrDefault(fault => fault is not null);

    public static FieldDescriptor? Find(MessageDescriptor type, string name) =>
        type.FindFieldByName(name) ?? type.Fields.InDeclarationOrder().FirstOrDefault(field => field.JsonName == name);

    private static string? InMessage(MessageDescriptor type, PathStep[] steps)
    {
        if (steps is [] or [{ Kind: StepKind.EveryKey }, ..] || type.File.Name == "google/protobuf/struct.proto")
        {
            return null;
        }

        if (steps[0].Kind != StepKind.Key)
        {
            return $"{Excerpt.Of(type.FullName)} is not a list.";
        }

        return Find(type, steps[0].Key) is { } field
            ? InField(field, steps[1..])
            : $"{Excerpt.Of(type.FullName)} has no field {Excerpt.Of(steps[0].Key)}. {Nearest.Hint(steps[0].Key, [.. type.Fields.InDeclarationOrder().Select(known => known.Name)])}";
    }

    private static string? InField(FieldDescriptor field, PathStep[] steps) => steps switch
    {
        [] => null,
        _ when !field.IsRepeated => InValue(field, steps),
        [{ Kind: StepKind.Key or StepKind.EveryKey }, .. var rest] =>
            field.IsMap ? InValue(field.MessageType.Fields[2], rest) : $"{Excerpt.Of(field.Name)} is a list, so it needs [] or an index.",
        _ when field.IsMap => $"{Excerpt.Of(field.Name)} is a map, so it needs a key or *.",
        [{ Kind: StepKind.Match } match, .. var rest] => InValue(field, [new PathStep(StepKind.Key, match.Key)]) ?? InValue(field, rest),
        [_, .. var rest] => InValue(field, rest),
    };

    private static string? InValue(FieldDescriptor field, PathStep[] steps) => steps is [] ? null
        : Wire.HoldsMessage(field) && !IsOneValue(field.MessageType) ? InMessage(field.MessageType, steps)
        : $"{Excerpt.Of(field.Name)} is a single value, so the path must end there.";

    private static bool IsOneValue(MessageDescriptor type) =>
        type.File.Name == "google/protobuf/wrappers.proto" || type.FullName is "google.protobuf.Timestamp" or "google.protobuf.Duration" or "confluent.type.Decimal";
}
