namespace Monitor.Host.Page.Site;

/// <summary>The first few of many items in an order. A page of a large fleet must not copy and sort all of it at each refresh.</summary>
internal sealed class Leaders<T>(IComparer<T> order, int most)
{
    private readonly PriorityQueue<bool, T> lastOnTop = new(Comparer<T>.Create((a, b) => order.Compare(b, a)));

    /// <summary>How many were added, kept or not.</summary>
    public int Total { get; private set; }

    public IEnumerable<T> InOrder => lastOnTop.UnorderedItems.Select(entry => entry.Priority).Order(order);

    public void Add(T item)
    {
        if (Total++ < most)
        {
            lastOnTop.Enqueue(true, item);
        }
        else
        {
            lastOnTop.EnqueueDequeue(true, item);
        }
    }
}
