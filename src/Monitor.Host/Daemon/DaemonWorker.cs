using System.Runtime.InteropServices;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Monitor.Host.Configuration;
using Monitor.Host.Consuming;

namespace Monitor.Host.Daemon;

/// <summary>Runs the consumer on a thread of its own from start to drain, and reloads the configuration on SIGHUP or when it has changed.</summary>
internal sealed partial class DaemonWorker(Launch launch, Wiring wiring, IServer server, IHostApplicationLifetime lifetime) : BackgroundService
{
    private readonly ILogger log = wiring.Log;
    private PosixSignalRegistration? hangUp;
    private volatile bool isReloadWanted;

    /// <summary>Known once the host has started.</summary>
    public Uri Address => new(server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First());

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal => signal.Cancel = isReloadWanted = true);
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        hangUp?.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The listener starts after this service, and a port that is taken must end the process before it joins the group.
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using (lifetime.ApplicationStarted.Register(started.SetResult))
        {
            await started.Task.WaitAsync(stoppingToken);
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        var stop = ending.Token;
        List<Task> helpers = [Task.Run(() => wiring.Topics.RunAsync(stop), CancellationToken.None), WatchConfigAsync(stop)];
        helpers.AddRange(wiring.Listeners(Address.Port).Select(listen => OnOwnThread(() => listen(stop))));

        // A helper ends early only by a bug, and the daemon must not go on without it unnoticed.
        helpers.ForEach(helper => helper.ContinueWith(_ => ending.Cancel(), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted | TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default));
        try
        {
            await OnOwnThread(() => Consume(stop));
        }
        finally
        {
            await ending.CancelAsync();
            await Task.WhenAll(helpers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(helpers.Where(helper => helper.IsFaulted));
    }

    private static Task OnOwnThread(Action work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    [LoggerMessage(LogLevel.Information, "sigmawatch {Version} is at {Address} and keeps its state in {Store}.")]
    private static partial void LogStarted(ILogger logger, string version, Uri address, State.StoreOptions store);

    [LoggerMessage(LogLevel.Information, "Stopped, after finishing what was read and leaving the group.")]
    private static partial void LogStopped(ILogger logger);

    [LoggerMessage(LogLevel.Information, "Reloaded the configuration.")]
    private static partial void LogReloaded(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "The new configuration is valid, and takes effect once Kafka can be reached.")]
    private static partial void LogPutOff(ILogger logger);

    [LoggerMessage(LogLevel.Error, "The configuration was not reloaded, and the old one stays in force. {Problem}")]
    private static partial void LogRefused(ILogger logger, string problem);

    [LoggerMessage(LogLevel.Warning, "Changes to {Settings} take effect at the next restart.")]
    private static partial void LogNeedsRestart(ILogger logger, string settings);

    private async Task WatchConfigAsync(CancellationToken stop)
    {
        while (launch.Watch is { } watch)
        {
            await Task.Delay(ConfigWatch.LookEvery, wiring.Time, stop);
            if (watch.HasChanged())
            {
                isReloadWanted = true;
            }
        }
    }

    private void Consume(CancellationToken stop)
    {
        var address = Address;
        LogStarted(log, ProductVersion.Text, address, wiring.Options.State.Store);
        using var loop = new ConsumerLoop(wiring.Options.Kafka, wiring.Clients, wiring.Connection, wiring.Owned, wiring.Connect(wiring.Options, address.Port));
        try
        {
            // Partitions cannot be opened again without the broker, and their incidents must stay in view meanwhile.
            DaemonOptions? waiting = null;
            while (!stop.IsCancellationRequested)
            {
                loop.Run(() => stop.IsCancellationRequested || isReloadWanted || (waiting is not null && wiring.Connection.IsConnected));
                if (isReloadWanted && (waiting = LoadAgain()) is not null && !wiring.Connection.IsConnected)
                {
                    LogPutOff(log);
                }

                if (waiting is { } next && wiring.Connection.IsConnected && !stop.IsCancellationRequested)
                {
                    waiting = null;
                    loop.Reconfigure(() => wiring.Connect(next, address.Port));
                    wiring.Metrics.Reloaded(successfully: true);
                    LogReloaded(log);
                }
            }
        }
        finally
        {
            loop.Leave();
        }

        LogStopped(log);
    }

    private DaemonOptions? LoadAgain()
    {
        isReloadWanted = false;
        try
        {
            var (next, now) = (launch.LoadOptions(), wiring.Options);
            string?[] frozen =
            [
                next.Kafka.SameAs(now.Kafka) ? null : "kafka",
                next.Http.Listen.Equals(now.Http.Listen) ? null : "http.listen",
                next.State.Store == now.State.Store ? null : "the state's store",
            ];
            if (string.Join(" and ", frozen.OfType<string>()) is { Length: > 0 } settings)
            {
                LogNeedsRestart(log, settings);
            }

            return next with { Kafka = now.Kafka, Http = next.Http with { Listen = now.Http.Listen }, State = next.State with { Store = now.State.Store } };
        }
        catch (UsageException refusal)
        {
            wiring.Metrics.Reloaded(successfully: false);
            LogRefused(log, refusal.Message);
            return null;
        }
    }
}
