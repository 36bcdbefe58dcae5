using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Monitor.Host.Tests.Decoding;

/// <summary>As much of a schema registry, on loopback, as Confluent's serializer and client use.</summary>
internal sealed class MockRegistry : IDisposable
{
    private readonly ConcurrentDictionary<int, string> schemas = [];
    private readonly WebApplication server;

    public MockRegistry(X509Certificate2? certificate = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener => _ = certificate is null ? listener : listener.UseHttps(certificate)));
        server = builder.Build();
        server.Run(Answer);
        server.StartAsync().GetAwaiter().GetResult();
        Url = server.Urls.Single();
    }

    public string Url { get; }

    /// <summary>The status of every answer while it is out of order; zero drops the connection.</summary>
    public int? Failure { get; set; }

    /// <summary>As in a context: an id is found only under this subject.</summary>
    public string? OnlySubject { get; set; }

    /// <summary>As Redpanda with ACLs: the status is 403 for any other subject, and for an id that does not exist.</summary>
    public string? ReadableSubject { get; set; }

    public int Requests { get; private set; }

    public string Authorization { get; private set; } = "";

    /// <summary>Gives the schema's id, which is also its version under any subject.</summary>
    public int Add(string schema, string type = "AVRO", string references = "[]")
    {
        int id = schemas.Count + 1;
        schemas[id] = new JsonObject { ["id"] = id, ["version"] = id, ["subject"] = "any", ["schema"] = schema, ["schemaType"] = type, ["references"] = JsonNode.Parse(references) }.ToJsonString();
        return id;
    }

    public void Dispose() => ((IDisposable)server).Dispose();

    private async Task Answer(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        (Requests, Authorization) = (Requests + 1, request.Headers.Authorization.ToString());
        if (Failure == 0)
        {
            context.Abort();
            return;
        }

        int id = request.Method == "POST" ? Add((string)(await JsonNode.ParseAsync(request.Body))!["schema"]!)
            : int.TryParse(request.Path.Value!.Split('/')[^1], CultureInfo.InvariantCulture, out int asked) ? asked : 0;
        string? schema = Failure is null && (OnlySubject is null || request.Query["subject"].ToString() == OnlySubject) ? schemas.GetValueOrDefault(id) : null;
        if (Failure is null && request.Path == $"/subjects/{ReadableSubject}/versions/latest")
        {
            schema = schemas[schemas.Count];
        }

        response.StatusCode = Failure ?? (schema is not null ? 200 : ReadableSubject is null ? 404 : 403);
        await response.WriteAsync(schema ?? $$"""{"error_code":{{Failure ?? (request.Path.StartsWithSegments("/subjects") ? 40402 : 40403)}},"message":"no"}""");
    }
}
