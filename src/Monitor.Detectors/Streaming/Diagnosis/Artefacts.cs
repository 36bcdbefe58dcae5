using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>What a feed does to healthy values that looks like a fall in variance or a change of shape.</summary>
internal static class Artefacts
{
    /// <summary>Whether the values from the index on hold a filled gap, or pile up at a limit.</summary>
    public static bool Explain(SeriesRecord record, long start, in Baseline baseline)
    {
        start = Math.Max(record.FirstIndex, start);
        return FillCheck.LatestLine(record, start, baseline.LocationScale.Deviation) is not null || SaturationCheck.IsAtLimit(record, start, baseline);
    }
}
