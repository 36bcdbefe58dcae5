using System.Net.Sockets;
using Confluent.Kafka;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Monitor.Host.Page;
using Monitor.Host.Page.Site;
using Monitor.Host.State;

namespace Monitor.Host.Daemon;

/// <summary>The generic host around the daemon: its listener, its logs, its signals and its exit.</summary>
internal static class DaemonHost
{
    // Workers and sinks block on the disk and the broker now and then, and the pool adds threads too slowly to make up for that.
    private const int SpareThreads = 8;

    private static readonly TimeSpan LongestDrain = TimeSpan.FromSeconds(60);

    /// <summary>Runs until SIGTERM, SIGINT or the token.</summary>
    /// <param name="launch">What to run.</param>
    /// <param name="listening">Given the listener's address.</param>
    /// <param name="stop">Drains and stops it.</param>
    /// <exception cref="IOException">It could not start or go on.</exception>
    public static async Task RunAsync(Launch launch, Action<Uri>? listening = null, CancellationToken stop = default)
    {
        WarmUp.Start();
        var options = launch.LoadOptions();
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, Environment.ProcessorCount);
        try
        {
            await using var app = Build(launch, options);
            var worker = app.Services.GetRequiredService<DaemonWorker>();
            await StartAsync(app, options.Http);
            listening?.Invoke(worker.Address);
            await app.WaitForShutdownAsync(stop);
            await FinishAsync(worker.ExecuteTask!);
        }
        catch (StateRefusedException refusal)
        {
            throw new IOException(refusal.Message, refusal);
        }
        catch (Exception fault) when (fault is KafkaException or InvalidOperationException { Source: "Confluent.Kafka" } or ArgumentException { Source: "Confluent.Kafka" })
        {
            throw new IOException($"the Kafka client cannot go on: {fault.Message}", fault);
        }
    }

    private static WebApplication Build(Launch launch, DaemonOptions options)
    {
        // The empty builder reads no settings file and no environment, so the configuration file alone decides where it listens.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = 1000;
            kestrel.Listen(options.Http.Listen);
        });
        builder.Services.AddRoutingCore().AddSystemd()
            .Configure<HostOptions>(host => host.ShutdownTimeout = LongestDrain)
            .AddSingleton(launch)
            .AddSingleton(services => new Wiring(options, launch.Stdout, TimeProvider.System, services.GetRequiredService<ILoggerFactory>().CreateLogger(LogLines.Category)))
            .AddSingleton<DaemonWorker>()
            .AddHostedService(services => services.GetRequiredService<DaemonWorker>())
            .AddSingleton(services => new AlarmArchive(services.GetRequiredService<Wiring>().Owned, TimeProvider.System))
            .AddHostedService(services => services.GetRequiredService<AlarmArchive>())
            .AddHostedService<SnapshotWatch>()
            .AddHostedService<BudgetWatch>();
        LogLines.AddTo(builder.Logging, launch.LogFormat, launch.LogLevel, TimeProvider.System);
        return builder.Build();
    }

    private static async Task StartAsync(WebApplication app, ListenerOptions http)
    {
        var wiring = app.Services.GetRequiredService<Wiring>();
        Probes.Map(app, wiring);
        ActionRoute.Map(app, wiring);
        BackupRoute.Map(app, wiring);
        var alarms = app.Services.GetRequiredService<AlarmArchive>();
        PeerRoutes.Map(app, wiring, alarms);
        PageEndpoints.Map(app, () => Look(wiring, alarms), () => wiring.Options.Http.Token);
        try
        {
            await app.StartAsync(CancellationToken.None);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new IOException($"cannot listen on {http.Listen}: {fault.GetBaseException().Message.TrimEnd('.')}. Choose another address.", fault);
        }
    }

    private static SiteView Look(Wiring wiring, AlarmArchive alarms)
    {
        var alerts = new AlertSettings([.. wiring.Options.Routes.Select(route => route.Monitor)], wiring.Options.Sinks.Alertmanager?.ExternalUrl);
        return new SiteView(wiring.LookAtFleet(), wiring.Journal.Record, alerts, alarms) { RecordGap = wiring.Journal.Gap };
    }

    private static Task FinishAsync(Task worker) => worker switch
    {
        { IsCanceled: true } => Task.CompletedTask,
        { IsCompleted: true } => worker,
        _ => throw new IOException($"the drain took more than {LongestDrain.TotalSeconds} s. The next start goes on from the last checkpoint."),
    };
}
