using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Daemon;

/// <summary>The routes for Prometheus and for an orchestrator. They need no token.</summary>
internal static class Probes
{
    private static readonly string[] Reading = [HttpMethods.Get, HttpMethods.Head];

    public static void Map(IEndpointRouteBuilder routes, Wiring wiring)
    {
        Add("/-/healthy", _ => Task.FromResult(Results.Text("healthy\n")));
        Add("/-/ready", _ => Task.FromResult(wiring.Obstacle is { } obstacle
            ? Results.Text(obstacle + "\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready\n")));
        Add("/metrics", async cancellation => Results.Bytes(await wiring.Metrics.ScrapeAsync(wiring.Status, cancellation), DaemonMetrics.ContentType));

        void Add(string path, Func<CancellationToken, Task<IResult>> answer) =>
            routes.MapMethods(path, Reading, async (HttpContext context) => await (await answer(context.RequestAborted)).ExecuteAsync(context));
    }
}
