using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class OverrideReloadTests
{
    [Fact]
    public async Task AnOverrideThatChangesOneSeriesStateRestartsItAlone()
    {
        using var deployment = await Deployment.Create();
        deployment.Configure();
        Reading[] readings = [.. Feed.Spread("a", seed: 1, (2000, 1), (100, 10)), .. Feed.Spread("b", seed: 1, (2000, 1), (100, 10))];
        deployment.Send(readings);
        var first = deployment.Start();
        await first.WaitForReadings(readings.Length);
        Assert.Equal(0, await first.Stop());

        deployment.Configure("overrides: [{ series: b, season: 50 }, { series: a, severity: critical }]");
        var second = deployment.Start();
        List<string> Expired() => deployment.Events().FindAll(line => line.Contains("\"expired\"", StringComparison.Ordinal));
        await Wait.Until("an incident to expire", () => Expired().Count > 0, () => second.Log);
        await second.WaitUntilReady();

        Assert.All(Expired(), line => Assert.Contains("\"series\":\"b\"", line, StringComparison.Ordinal));
        Assert.Contains("\"count\":2100", await second.Get("/api/v1/series?series=a"), StringComparison.Ordinal);
        Assert.Contains("\"total\":0", await second.Get("/api/v1/series?series=b"), StringComparison.Ordinal);
        Assert.Contains(">critical<", await second.Get("/"), StringComparison.Ordinal);
    }
}
