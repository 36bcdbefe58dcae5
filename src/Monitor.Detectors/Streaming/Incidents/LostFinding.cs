using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Stands in for the finding of a saved incident whose watcher the settings no longer have. The incident ends as excluded.</summary>
internal sealed class LostFinding(ChangeEvent told) : Finding(told.Kind, told.Direction, told.ChangeIndex, told.Detector)
{
    public override long End => Start + 1;

    public override Estimate? Measure(ChangeEvent change) => null;
}
