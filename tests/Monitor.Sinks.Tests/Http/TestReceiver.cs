using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Monitor.Sinks.Tests.Http;

internal sealed record Posted(string Path, IReadOnlyDictionary<string, string> Headers, JsonNode Body);

/// <summary>A server on loopback that keeps what is posted to it and answers as the test says.</summary>
internal sealed class TestReceiver : IDisposable
{
    private readonly ConcurrentQueue<Posted> posts = new();
    private readonly WebApplication server;

    public TestReceiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        server = builder.Build();
        server.Run(async context =>
        {
            var request = context.Request;
            var headers = request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
            if (!HttpMethods.IsGet(request.Method))
            {
                posts.Enqueue(new Posted(request.Path + request.QueryString, headers, (await JsonNode.ParseAsync(request.Body))!));
            }

            await Answer(context);
        });
        server.StartAsync().GetAwaiter().GetResult();
        Url = new Uri(server.Urls.Single());
    }

    public Uri Url { get; }

    public RequestDelegate Answer { get; set; } = _ => Task.CompletedTask;

    public void AnswerWith(int status, string header = "X-Nothing", string value = "") => Answer = context =>
    {
        (context.Response.StatusCode, context.Response.Headers[header]) = (status, value);
        return Task.CompletedTask;
    };

    /// <summary>What has been posted since the last call.</summary>
    public List<Posted> Take()
    {
        List<Posted> taken = [];
        while (posts.TryDequeue(out var post))
        {
            taken.Add(post);
        }

        return taken;
    }

    public void Dispose() => ((IDisposable)server).Dispose();
}
