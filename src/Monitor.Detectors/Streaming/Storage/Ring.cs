using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Storage;

/// <summary>The latest items of a sequence. It grows as it fills, so a young series stays small.</summary>
internal struct Ring<T>(int capacity)
    where T : unmanaged
{
    private const int FirstSize = 16;

    private T[] items = [];
    private int next;

    public int Count { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (next == items.Length)
        {
            MakeRoom();
        }

        items[next++] = item;
        Count = Math.Max(Count, next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch()
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(items);
        Cache.Prefetch(in first);
        Cache.Prefetch(in Unsafe.Add(ref first, next));
    }

    public void Clear() => (next, Count) = (0, 0);

    /// <summary>The item added <paramref name="age"/> places before the latest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Ago(int age) => items[age < next ? next - 1 - age : next - 1 - age + Count];

    /// <summary>Fills the destination with the latest items, oldest first.</summary>
    public readonly void CopyLatest(Span<T> destination) => View(0, destination).CopyTo(destination);

    /// <summary>As many items as the room holds, that end <paramref name="age"/> places before the latest. They are copied into it only if they lie round the ring's end.</summary>
    public readonly ReadOnlySpan<T> View(int age, Span<T> room)
    {
        var end = age < next ? next - age : next - age + Count;
        if (end >= room.Length)
        {
            return items.AsSpan(end - room.Length, room.Length);
        }

        items.AsSpan((Count - room.Length + end)..Count).CopyTo(room);
        items.AsSpan(..end).CopyTo(room[^end..]);
        return room;
    }

    /// <summary>Moves the items, oldest first. A ring saved with another capacity keeps its latest items.</summary>
    public void Transfer(StateCodec codec)
    {
        var count = codec.Length(Count, SeriesRecord.Capacity);
        if (!codec.IsReading)
        {
            codec.Items(items.AsSpan(next..count));
            codec.Items(items.AsSpan(..next));
            return;
        }

        items = new T[count];
        codec.Items<T>(items);
        items = count > capacity ? items[^capacity..] : items;
        next = Count = items.Length;
    }

    private void MakeRoom()
    {
        if (items.Length == capacity)
        {
            next = 0;
        }
        else
        {
            Array.Resize(ref items, Math.Min(capacity, Math.Max(FirstSize, 2 * items.Length)));
        }
    }
}
