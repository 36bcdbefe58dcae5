using System.Text;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Json;

/// <summary>One of a mapping's value fields.</summary>
internal sealed class ValueField(FieldPath path, PathNode node, FieldMapping mapping)
{
    public FieldPath Path { get; } = path;

    public PathNode Node { get; } = node;

    public ValueReader Reader { get; } = new($"the field {Excerpt.Of(path.Text)}", mapping.MissingValues);

    /// <summary>Whether the path ends in <c>*</c>, which means every field that is a number.</summary>
    public bool TakesAnyNumber { get; } = path.Steps[^1].Kind == StepKind.EveryKey;

    /// <summary>What tells this field's series from those of the mapping's other value fields.</summary>
    public byte[] Suffix { get; } = mapping.Values.Count > 1 ? Encoding.UTF8.GetBytes(SuffixOf(path, mapping.Values)) : [];

    private static string SuffixOf(FieldPath path, IReadOnlyList<FieldPath> all) =>
        path.Steps[^1].Kind is StepKind.Key or StepKind.EveryKey && all.Count(other => LastKey(other) == LastKey(path)) == 1
        ? LastKey(path)
        : string.Join('.', path.Steps.Where(step => !step.Repeats).Select(step => step.Kind switch { StepKind.Key => step.Key, StepKind.Match => step.Value, _ => $"{step.Index}" }));

    private static string LastKey(FieldPath path) => path.Steps[^1].Key;
}
