namespace Monitor.Host.Partitions;

/// <summary>Writes to side topics that the broker has not answered. A checkpoint waits for its partition's.</summary>
internal sealed class PendingWrites
{
    private int count;

    public int Count => Volatile.Read(ref count);

    public bool IsEmpty => Count == 0;

    public void Add(int change) => Interlocked.Add(ref count, change);
}
