using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Saves what has been said of each incident. Its finding is saved by its watcher, which is read first.</summary>
internal sealed partial class IncidentTracker
{
    /// <summary>Whether a restored incident has no watcher, and must end with <see cref="ApplyRules"/>.</summary>
    public bool HasLostFinding => Array.Exists(places, place => place.Incident?.Finding is LostFinding);

    public void Transfer(StateCodec codec)
    {
        LastChangeTime = codec.Time(LastChangeTime);
        foreach (ref var place in places.AsSpan())
        {
            place.Normals.Transfer(codec);
            if (Events.Transfer(codec, place.Incident?.Told) is { } told)
            {
                place.Incident ??= new Incident(FindingOf(told), told, default);
                place.Incident.Transfer(codec);
            }
        }

        UpdateMode();
    }

    /// <summary>Tells a long memory that has been built anew of the open incident.</summary>
    public void InformMemory()
    {
        if (mode.Trouble is { } finding and not LostFinding)
        {
            memory?.BeginIncident(finding.Kind, finding.Direction.GetValueOrDefault(), null, isHabit: false);
        }
    }

    private Finding FindingOf(ChangeEvent told) =>
        watchers.Select(watcher => watcher.Open).FirstOrDefault(open => open?.Kind == told.Kind && open.Direction == told.Direction) ?? new LostFinding(told);
}
