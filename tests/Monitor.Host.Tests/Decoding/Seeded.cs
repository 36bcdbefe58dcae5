using CsCheck;

namespace Monitor.Host.Tests.Decoding;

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
}
