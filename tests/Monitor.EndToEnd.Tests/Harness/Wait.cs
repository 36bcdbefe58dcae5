using System.Diagnostics;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>Waits on a condition. The limit only ends a test that has failed, so it is generous.</summary>
internal static class Wait
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);

    /// <param name="what">What is waited for, for the message.</param>
    /// <param name="condition">Asked again and again.</param>
    /// <param name="context">What helps to explain a failure, such as a log.</param>
    public static async Task Until(string what, Func<Task<bool>> condition, Func<string>? context = null)
    {
        for (long start = Stopwatch.GetTimestamp(); !await condition();)
        {
            if (Stopwatch.GetElapsedTime(start) > Limit)
            {
                throw new TimeoutException($"Gave up waiting for {what}.\n{context?.Invoke()}");
            }

            await Task.Delay(LookEvery);
        }
    }

    public static Task Until(string what, Func<bool> condition, Func<string>? context = null) => Until(what, () => Task.FromResult(condition()), context);
}
