using System.Net;
using System.Text.RegularExpressions;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>A running <c>sigmawatch run</c>. Its configuration should listen on 127.0.0.1:0.</summary>
internal sealed partial class Instance(string program, string configPath, params string[] flags) : IDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public ChildProcess Process { get; } = new(program, ["run", "--config", configPath, "--format", "jsonl", .. flags]);

    public string Log => Process.Log;

    public async Task<Uri> Address() => new(AddressPattern().Match(await Process.WaitForLog(" is at http")).Value);

    public async Task<string> Get(string path) => await Http.GetStringAsync(new Uri(await Address(), path));

    public async Task<(HttpStatusCode Status, string Body)> Post(string path, string body)
    {
        using var content = new StringContent(body);
        using var response = await Http.PostAsync(new Uri(await Address(), path), content);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>Runs <c>sigmawatch ctl</c> on the monitor <c>plant</c>, which must succeed, and returns its line.</summary>
    public async Task<string> Ctl(string action, string series, params string[] flags)
    {
        using var ctl = ChildProcess.Sigmawatch(["ctl", action, "--url", (await Address()).AbsoluteUri, "--monitor", "plant", "--series", series, .. flags]);
        return await ctl.WaitForExit() == 0 ? ctl.Output.Single() : throw new InvalidOperationException($"{ctl.Log}\n{Log}");
    }

    public async Task<HttpStatusCode> StatusOf(string path)
    {
        using var response = await Http.GetAsync(new Uri(await Address(), path));
        return response.StatusCode;
    }

    /// <summary>Until <c>/-/ready</c> refuses with this cause, which the metric must agree with.</summary>
    public async Task WaitUntilNotReady(string cause)
    {
        string answer = "";
        await Wait.Until(
            $"'{cause}' from /-/ready",
            async () =>
            {
                using var response = await Http.GetAsync(new Uri(await Address(), "/-/ready"));
                answer = await response.Content.ReadAsStringAsync();
                return !response.IsSuccessStatusCode && answer.Contains(cause, StringComparison.Ordinal) && (await Metrics()).Values("ready") is [0];
            },
            () => $"{answer}\n{Log}");
    }

    public async Task<Scrape> Metrics() => new(await Get("/metrics"));

    public Task WaitUntilReady() => Wait.Until("readiness", async () => await StatusOf("/-/ready") == HttpStatusCode.OK, () => Log);

    /// <summary>Returns the scrape that met the condition.</summary>
    public async Task<Scrape> WaitFor(string what, Func<Scrape, bool> condition)
    {
        Scrape? latest = null;
        await Wait.Until(what, async () => condition(latest = await Metrics()), () => $"{Log}\n{latest?.Text}");
        return latest!;
    }

    /// <summary>Until this process has taken so many readings and every sink has its events.</summary>
    public async Task<Scrape> WaitForReadings(int count)
    {
        // Two scrapes, because the gauges of one are read before its counters.
        await WaitFor($"{count} readings", metrics => metrics.Sum("observations_total") >= count);
        return await WaitFor("the sinks to take their events", metrics => metrics.Sum("consumer_lag_records") == 0 && metrics.Sum("sink_outbox_events") == 0);
    }

    /// <summary>SIGTERM; returns the exit status.</summary>
    public Task<int> Stop()
    {
        Process.Send(Signal.Terminate);
        return Process.WaitForExit();
    }

    public void Dispose() => Process.Dispose();

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex AddressPattern();
}
