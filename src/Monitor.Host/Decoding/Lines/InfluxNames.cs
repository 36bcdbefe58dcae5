using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Monitor.Host.Decoding.Lines;

/// <summary>
/// Names a series by its measurement and its tags' values, though tags are a set of keys in any order. Sorting them would rename the series of
/// every feed that keeps another order, so the order first met stands for all. A set whose name another has taken is named with its keys.
/// </summary>
internal sealed class InfluxNames
{
    private const int MostOrders = 10_000;
    private const int MostTagsInOrder = 64;
    private const int MostNames = 200_000;
    private const string Remedy = "Which comes first may differ after a restart, so list the tags in fields.series.";

    private readonly ArrayBufferWriter<byte> words = new();
    private readonly ArrayBufferWriter<byte> name = new();
    private readonly List<Tag> tags = [];
    private readonly Dictionary<ulong, ulong[]> orderOfKeys = [];
    private readonly Dictionary<ulong, ulong> ownerOfName = [];
    private Range measurement;
    private Range key;
    private bool hasWarned;

    public void Begin(ReadOnlySpan<byte> text)
    {
        words.ResetWrittenCount();
        tags.Clear();
        measurement = Keep(text);
    }

    public void AddKey(ReadOnlySpan<byte> text) => key = Keep(text);

    public void AddValue(ReadOnlySpan<byte> text) => tags.Add(new Tag(key, Keep(text), XxHash3.HashToUInt64(words.WrittenSpan[key])));

    /// <summary>The name, which lasts until the next line.</summary>
    public ReadOnlySpan<byte> Finish(IReadingReceiver receiver)
    {
        // Sums, because they do not depend on the order.
        ulong keys = XxHash3.HashToUInt64(words.WrittenSpan[measurement], seed: 1), identity = keys;
        foreach (var tag in tags)
        {
            (keys, identity) = (keys + tag.KeyHash, identity + XxHash3.HashToUInt64(words.WrittenSpan[tag.Value], (long)tag.KeyHash));
        }

        bool wasReordered = tags.Count is > 1 and <= MostTagsInOrder && Reorder(keys);
        ulong plain = XxHash3.HashToUInt64(Spell(withKeys: false));
        if (!ownerOfName.TryGetValue(plain, out ulong owner) && ownerOfName.Count < MostNames)
        {
            ownerOfName[plain] = identity;
        }

        bool isTaken = owner != 0 && owner != identity;
        var spelt = isTaken ? Spell(withKeys: true) : name.WrittenSpan;
        if ((isTaken || wasReordered) && !hasWarned)
        {
            hasWarned = true;
            receiver.Warn(isTaken
                ? $"two sets of tags have the same values, and the later is named with its keys: {Excerpt.Of(spelt)}. {Remedy}"
                : $"the tags of {Excerpt.Of(spelt)} come in several orders, and the first order names the series. {Remedy}");
        }

        return spelt;
    }

    private Range Keep(ReadOnlySpan<byte> text)
    {
        words.Write(text);
        return (words.WrittenCount - text.Length)..words.WrittenCount;
    }

    private bool Reorder(ulong keys)
    {
        if (!orderOfKeys.TryGetValue(keys, out ulong[]? order))
        {
            _ = orderOfKeys.Count < MostOrders && orderOfKeys.TryAdd(keys, [.. tags.Select(tag => tag.KeyHash)]);
            return false;
        }

        var present = CollectionsMarshal.AsSpan(tags);
        bool moved = false;
        for (int place = 0; place < Math.Min(order.Length, present.Length); place++)
        {
            for (int other = place + 1; other < present.Length && present[place].KeyHash != order[place]; other++)
            {
                (present[place], present[other], moved) = (present[other], present[place], true);
            }
        }

        return moved;
    }

    private ReadOnlySpan<byte> Spell(bool withKeys)
    {
        name.ResetWrittenCount();
        name.Write(words.WrittenSpan[measurement]);
        foreach (var tag in tags)
        {
            name.Write("."u8);
            if (withKeys)
            {
                name.Write(words.WrittenSpan[tag.Key]);
                name.Write("="u8);
            }

            name.Write(words.WrittenSpan[tag.Value]);
        }

        return name.WrittenSpan;
    }

    private readonly record struct Tag(Range Key, Range Value, ulong KeyHash);
}
