using CsCheck;

namespace Monitor.Tests;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> check, Func<T, string>? print = null)
    {
        var random = new PCG(1, 1);
        for (int i = 0; i < count; i++)
        {
            var sample = cases.Generate(random, null, out _);
            if (Record.Exception(() => check(sample)) is { } fault)
            {
                Assert.Fail($"{print?.Invoke(sample) ?? $"{sample}"}: {fault}");
            }
        }
    }

    public static void ForAll<T1, T2>(this Gen<(T1, T2)> cases, int count, Action<T1, T2> check) => cases.ForAll(count, pair => check(pair.Item1, pair.Item2));

    public static void ForAll<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, int count, Action<T1, T2, T3> check) =>
        cases.ForAll(count, triple => check(triple.Item1, triple.Item2, triple.Item3));
}
