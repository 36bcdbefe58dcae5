using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Tests.Decoding;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class RegistryOutageTests
{
    [Fact]
    public async Task Avro_records_wait_for_a_registry_that_is_down()
    {
        using var registry = new MockRegistry { Failure = 503 };
        using var site = await Deployment.Create();
        int id = registry.Add("""{"type":"record","name":"R","fields":[{"name":"value","type":"int"}]}""");
        site.Configure($"format: avro, schema_registry: {{ url: '{registry.Url}' }}");

        // Avro writes a small int as one byte, of twice its value.
        site.Cluster.Produce(site.InputTopic, Enumerable.Range(0, 600).Select(i => new Input("pump", $"\0\0\0\0{(char)id}{(char)(2 * (i % 50))}")));

        var daemon = site.Start();
        Assert.Contains("status 503", await daemon.Process.WaitForLog("nothing is skipped"));
        registry.Failure = null;

        var metrics = await daemon.WaitForReadings(600);
        Assert.Equal((600, 0), (metrics.Sum("observations_total"), metrics.Sum("rejected_total")));
    }
}
