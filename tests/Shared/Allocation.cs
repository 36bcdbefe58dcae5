namespace Monitor.Tests;

internal static class Allocation
{
    /// <summary>The bytes that an action allocates every time. The least of several runs counts, since the runtime now and then charges its own work to the thread.</summary>
    public static long OfEachRun(Action action) => Enumerable.Range(0, 5).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}
