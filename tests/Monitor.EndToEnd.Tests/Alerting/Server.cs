using System.Text.Json.Nodes;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>A Prometheus or an Alertmanager on a free port of loopback.</summary>
internal sealed class Server(string program, params string[] arguments) : IDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    private readonly ChildProcess process = new(program, [.. arguments, "--web.listen-address=127.0.0.1:0"]);

    public string Log => process.Log;

    /// <summary>Its host and port.</summary>
    public async Task<string> Address() => (await process.WaitForLog("Listening on")).Split("address=")[1].Split(' ')[0];

    public async Task<JsonNode> Get(string path)
    {
        using var response = await Http.GetAsync(new Uri($"http://{await Address()}{path}"));
        string body = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{Uri.UnescapeDataString(path)}: {body}");
        return JsonNode.Parse(body)!;
    }

    public async Task Post(string path, JsonNode body)
    {
        using var content = new StringContent(body.ToJsonString(), null, "application/json");
        using var response = await Http.PostAsync(new Uri($"http://{await Address()}{path}"), content);
        Assert.True(response.IsSuccessStatusCode, await response.Content.ReadAsStringAsync());
    }

    public void Dispose() => process.Dispose();
}
