using System.Text;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Json;

/// <summary>A mapping's paths merged into a tree, so that one pass over a record finds them all.</summary>
internal sealed class PathNode
{
    private (byte[] Key, PathNode Node)[] keys = [];
    private (int Index, PathNode Node)[] indexes = [];
    private (byte[] Key, byte[] Value, PathNode Node)[] matches = [];

    /// <summary>Makes a root.</summary>
    public PathNode() => Owner = this;

    private PathNode(PathNode owner) => Owner = owner;

    /// <summary>The root, or the nearest <c>[]</c> or <c>*</c> at or above this node. Its items hold this node's field.</summary>
    public PathNode Owner { get; }

    /// <summary>This node's place among its owner's fields; -1 where it only leads to others.</summary>
    public int Slot { get; private set; } = -1;

    /// <summary>For an owner, the number of fields in each of its items.</summary>
    public int SlotCount { get; private set; }

    public PathNode? EveryKey { get; private set; }

    public PathNode? EveryItem { get; private set; }

    public bool LeadsIntoObjects => keys.Length > 0 || EveryKey is not null;

    public bool LeadsIntoArrays => indexes.Length > 0 || matches.Length > 0 || EveryItem is not null;

    public ReadOnlySpan<(byte[] Key, byte[] Value, PathNode Node)> Matches => matches;

    public PathNode Add(FieldPath path)
    {
        var field = path.Steps.Aggregate(this, (node, step) => node.Follow(step));
        field.Slot = field.Slot < 0 ? field.Owner.SlotCount++ : field.Slot;

        // Flattened records have keys such as "tags.host": the same path finds those too.
        if (path.Steps.Count > 1 && !path.Repeats && Find(Encoding.UTF8.GetBytes(path.Text)) is null)
        {
            keys = [.. keys, (Encoding.UTF8.GetBytes(path.Text), field)];
        }

        return field;
    }

    public PathNode? Find(ReadOnlySpan<byte> key)
    {
        foreach (var (known, node) in keys)
        {
            if (known.Length == key.Length && key.SequenceEqual(known))
            {
                return node;
            }
        }

        return null;
    }

    public PathNode? Find(int index)
    {
        foreach (var (known, node) in indexes)
        {
            if (known == index)
            {
                return node;
            }
        }

        return null;
    }

    private PathNode Follow(PathStep step)
    {
        byte[] key = Encoding.UTF8.GetBytes(step.Key);
        switch (step.Kind)
        {
            case StepKind.EveryKey:
                return EveryKey ??= new PathNode();
            case StepKind.EveryItem:
                return EveryItem ??= new PathNode();
            case StepKind.Index:
                indexes = Find(step.Index) is null ? [.. indexes, (step.Index, new PathNode(Owner))] : indexes;
                return Find(step.Index)!;
            case StepKind.Match:
                byte[] value = Encoding.UTF8.GetBytes(step.Value);
                var node = Array.Find(matches, match => match.Key.SequenceEqual(key) && match.Value.SequenceEqual(value)).Node;
                matches = node is null ? [.. matches, (key, value, new PathNode(Owner))] : matches;
                return node ?? matches[^1].Node;
            default:
                keys = Find(key) is null ? [.. keys, (key, new PathNode(Owner))] : keys;
                return Find(key)!;
        }
    }
}
