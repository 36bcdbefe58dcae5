using Microsoft.Extensions.Logging;
using Monitor.Sinks.Events;
using Monitor.Sinks.Prometheus;

namespace Monitor.Sinks.Outbox;

/// <summary>What all pumps share.</summary>
internal sealed record PumpContext(int OutboxCapacity, Func<IReadOnlyList<AlertEvent>> LiveIncidents, Lease Lease, DaemonMetrics Metrics, TimeProvider Time, ILogger Log);
