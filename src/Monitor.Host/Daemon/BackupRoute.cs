using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Site;
using Monitor.Host.Partitions;

namespace Monitor.Host.Daemon;

/// <summary>Sends a monitor's series as a snapshot. It only reads, a few series at a time, and holds no partition while it waits for the network.</summary>
internal static class BackupRoute
{
    public const string Path = "api/v1/backup";

    // About a millisecond of a worker's time.
    private const int SeriesPerTurn = 32;

    public static string Query(string monitor) => $"?monitor={Uri.EscapeDataString(monitor)}";

    public static void Map(IEndpointRouteBuilder routes, Wiring wiring) => routes.MapGet(Path, async (HttpContext context) =>
    {
        (context.Response.Headers.CacheControl, context.Response.Headers.XContentTypeOptions) = ("no-store", "nosniff");
        string monitor = context.Request.Query["monitor"].ToString();
        if (Refusal(context, wiring, monitor) is { } refusal)
        {
            await refusal.ExecuteAsync(context);
            return;
        }

        await SendAsync(context, wiring.Owned.SeriesOf(monitor).ToList().SelectMany(partition => Save(partition.Worker, partition.Series)));
    });

    private static IResult? Refusal(HttpContext context, Wiring wiring, string monitor)
    {
        var options = wiring.Options;
        if (options.Http.Token is { } token && !Credentials.Match(context.Request.Headers.Authorization, token))
        {
            context.Response.Headers.WWWAuthenticate = Credentials.Challenge;
            return Api.Error(StatusCodes.Status401Unauthorized, "Give the token as a bearer token, or as the password with any user name.");
        }

        if (options.RouteOf(monitor) is null)
        {
            return Api.Error(StatusCodes.Status404NotFound, $"There is no such monitor. {Nearest.Hint(monitor, [.. options.Routes.Select(known => known.Monitor.Name)])}");
        }

        return wiring.Connection.Obstacle is { } obstacle ? Api.Error(StatusCodes.Status503ServiceUnavailable, $"A backup would lack series: {obstacle}.") : null;
    }

    private static IEnumerable<SavedSeries> Save(PartitionWorker worker, TrackedSeries[] all) => all.Chunk(SeriesPerTurn).SelectMany(turn =>
    {
        using var _ = worker.Gate.Enter();
        return Array.ConvertAll(turn, SavedSeries.Of);
    });

    private static async Task SendAsync(HttpContext context, IEnumerable<SavedSeries> all)
    {
        context.Response.ContentType = "application/octet-stream";
        using var buffer = new MemoryStream();
        var writer = new SnapshotWriter(buffer);
        foreach (var series in all)
        {
            writer.Write(series);
            await FlushAsync();
        }

        writer.Finish();
        await FlushAsync();

        async Task FlushAsync()
        {
            await context.Response.Body.WriteAsync(buffer.GetBuffer().AsMemory(0, (int)buffer.Length), context.RequestAborted);
            buffer.SetLength(0);
        }
    }
}
