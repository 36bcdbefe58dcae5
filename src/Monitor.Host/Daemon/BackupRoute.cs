using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using Microsoft.Extensions.Logging;
using Monitor.Host.Configuration;
using Monitor.Host.Consuming;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Site;
using Monitor.Host.Partitions;
using Monitor.Host.Peers;
using Monitor.Sinks.Events;

namespace Monitor.Host.Daemon;

/// <summary>
/// Sends a monitor's series as a snapshot, those of the other instances included. It only reads, a few series at a time, and holds no partition
/// while it waits for the network. A backup that would lack a partition is refused.
/// </summary>
internal static partial class BackupRoute
{
    public const string Path = "api/v1/backup";

    // What an instance asks another for: that one's own series, with their partitions in a header.
    private const string ShareParameter = "share";
    private const string PartitionsHeader = "Sigmawatch-Partitions";

    // About a millisecond of a worker's time.
    private const int SeriesPerTurn = 32;

    private static readonly TimeSpan PeerPatience = TimeSpan.FromSeconds(15);

    public static string Query(string monitor) => $"?monitor={Uri.EscapeDataString(monitor)}";

    public static void Map(IEndpointRouteBuilder routes, Wiring wiring) => routes.MapGet(Path, async (HttpContext context) =>
    {
        (context.Response.Headers.CacheControl, context.Response.Headers.XContentTypeOptions) = ("no-store", "nosniff");
        string monitor = context.Request.Query["monitor"].ToString();
        if (Refusal(context, wiring.Options, monitor) is { } refusal)
        {
            await refusal.ExecuteAsync(context);
            return;
        }

        var owned = wiring.Owned.SeriesOf(monitor).ToList();
        var own = new Share([.. owned.Select(partition => partition.Worker.Source)], owned.SelectMany(partition => Save(partition.Worker, partition.Series)));
        if (context.Request.Query.ContainsKey(ShareParameter))
        {
            // The instance that asks reads one share after another, so this one may have to wait.
            context.Features.Get<IHttpMinResponseDataRateFeature>()?.MinDataRate = null;
            context.Response.Headers[PartitionsHeader] = string.Join(' ', own.Partitions.GroupBy(source => source.Topic, source => source.Partition)
                .Select(topic => $"{topic.Key}/{string.Join('/', topic)}"));
            await SendAsync(context, own.Series);
        }
        else
        {
            await SendAllAsync(context, wiring, monitor, own);
        }
    });

    [LoggerMessage(LogLevel.Warning, "A backup of monitor {Monitor} was given up, because the answer of another instance {Cause}.")]
    private static partial void LogGivenUp(ILogger logger, string monitor, string cause);

    private static IResult? Refusal(HttpContext context, DaemonOptions options, string monitor)
    {
        if (options.Http.Token is { } token && !Credentials.Match(context.Request.Headers.Authorization, token))
        {
            context.Response.Headers.WWWAuthenticate = Credentials.Challenge;
            return Api.Error(StatusCodes.Status401Unauthorized, "Give the token as a bearer token, or as the password with any user name.");
        }

        return options.RouteOf(monitor) is null
            ? Api.Error(StatusCodes.Status404NotFound, $"There is no such monitor. {Nearest.Hint(monitor, [.. options.Routes.Select(known => known.Monitor.Name)])}")
            : null;
    }

    private static IEnumerable<SavedSeries> Save(PartitionWorker worker, TrackedSeries[] all) => all.Chunk(SeriesPerTurn).SelectMany(turn =>
    {
        using var _ = worker.Gate.Enter();
        return Array.ConvertAll(turn, SavedSeries.Of);
    });

    private static async Task SendAllAsync(HttpContext context, Wiring wiring, string monitor, Share own)
    {
        Share[] shares = [own, .. await Task.WhenAll(wiring.Peers.Peers.Select(peer => AskAsync(context, wiring.PeerClient, peer, monitor)))];
        var unseen = wiring.Census.Partitions(monitor)?.Except(shares.SelectMany(share => share.Partitions)).ToList();
        if (unseen is not [])
        {
            string?[] causes =
            [
                unseen is null ? "The partitions are not known yet." : $"No instance in reach has {StallReport.Describe(unseen)}.",
                wiring.Obstacle is { } obstacle ? $"This instance is not ready: {obstacle}." : null,
                .. shares.Select(share => share.Failure),
            ];
            await Api.Error(StatusCodes.Status503ServiceUnavailable, $"A backup would lack series. {string.Join(' ', causes.OfType<string>())}").ExecuteAsync(context);
            return;
        }

        try
        {
            await SendAsync(context, shares.SelectMany(share => share.Series));
        }
        catch (InvalidDataException fault)
        {
            LogGivenUp(wiring.Log, monitor, fault.Message);
            context.Abort();
        }
    }

    private static async Task<Share> AskAsync(HttpContext context, PeerClient client, Peer peer, string monitor)
    {
        using var deadline = new CancellationTokenSource(PeerPatience);
        try
        {
            var response = await client.OpenAsync(peer, $"{Path}{Query(monitor)}&{ShareParameter}", deadline.Token);
            context.Response.RegisterForDispose(response);
            string topics = response.Headers.TryGetValues(PartitionsHeader, out var values) ? string.Join(' ', values) : "";
            var partitions = topics.Split(' ').Select(topic => topic.Split('/'))
                .SelectMany(topic => topic.Skip(1).Select(number => new SourcePartition(topic[0], int.Parse(number, CultureInfo.InvariantCulture))));
            return new Share([.. partitions], SnapshotReader.Receive(response, PeerPatience));
        }
        catch (Exception fault) when (fault is IOException or OperationCanceledException)
        {
            return new Share([], [], $"The instance at {peer} {(fault is IOException ? fault.Message : "does not answer in time")}.");
        }
    }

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

    /// <summary>One instance's part of a backup, or why it gave none.</summary>
    private sealed record Share(IReadOnlyList<SourcePartition> Partitions, IEnumerable<SavedSeries> Series, string? Failure = null);
}
