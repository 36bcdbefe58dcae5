using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Host.Upsets;

/// <summary>An incident of a series that is in a group.</summary>
/// <param name="Incident">Its id.</param>
/// <param name="Alarm">Its latest event before its end.</param>
internal sealed record Member(string Incident, AlertEvent Alarm)
{
    /// <summary>The event that resolved it.</summary>
    public ChangeEvent? Ending { get; init; }

    /// <summary>Whether its upset speaks for it, so that it notifies nobody by itself.</summary>
    public bool IsCovered { get; init; }

    public string Series => Alarm.Series;

    /// <summary>It is later than the incident's opening where a young series has held its page back.</summary>
    public DateTime PagedAt { get; } = Alarm.Change.DetectedTime.GetValueOrDefault();

    public DateTime StartedAt => Alarm.Change.ChangeTime ?? PagedAt;

    /// <summary>The factor by which its standard deviation has risen or fallen. Null for the kinds that have none.</summary>
    public double? Size
    {
        get
        {
            if (Alarm.Change is not { Kind: ChangeKind.Variance } change)
            {
                return null;
            }

            // The plain deviations miss a change under a wandering level, and the memory's ratio is only to the edge of the usual.
            double plain = change is { SdBefore: > 0 and var before, SdAfter: > 0 and var after } ? after / before : 1;
            double noise = change.Ratio is > 0 and var ratio ? Math.Sqrt(ratio) : 1;
            return change.Direction == ChangeDirection.Down ? 1 / Math.Min(plain, noise) : Math.Max(plain, noise);
        }
    }
}
