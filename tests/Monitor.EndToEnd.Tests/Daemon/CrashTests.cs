using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class CrashTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Kills_restarts_a_freeze_and_an_outage_lose_and_repeat_no_event(int instances)
    {
        using var site = await Deployment.Create(KillDrill.Partitions);

        var result = await new KillDrill(site, instances, seed: instances).Run(leastKills: 5, mostFreezes: 1);

        Assert.True(result.Expected.Count > 50 && result.Upsets > 3, "The feed raises too few events to prove anything.");
        Assert.NotEqual(0, result.KillsInsideCheckpoint);
        Assert.All(result.Outputs.Keys, output => Assert.Equal((0, 0), (result.Lost(output), result.Extra(output))));
    }
}
