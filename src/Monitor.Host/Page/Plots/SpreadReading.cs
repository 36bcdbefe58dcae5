using Monitor.Detectors.Streaming;

namespace Monitor.Host.Page.Plots;

/// <summary>The extremes of the spread over some neighbouring values, and what counted as usual there.</summary>
internal readonly record struct SpreadReading(double Least, double Most, double UsualLow, double UsualHigh)
{
    /// <summary>Null where the spread is not known.</summary>
    /// <param name="history">Gives the spread.</param>
    /// <param name="position">Counts from the first value that it holds.</param>
    /// <param name="earlier">Gives the usual range, if that was another when the value came.</param>
    public static SpreadReading? Of(SpreadHistory? history, int position, SpreadHistory? earlier = null) =>
        history?.Values[position] is { } spread && (earlier ?? history) is var usual && double.IsFinite(spread) && double.IsFinite(usual.UsualHigh)
            ? new SpreadReading(spread, spread, usual.UsualLow, usual.UsualHigh)
            : null;

    /// <summary>Both together, under the earlier range: the later one may have learnt from them.</summary>
    public static SpreadReading? Join(SpreadReading? earlier, SpreadReading? later) =>
        (earlier, later) is ({ } first, { } second) ? first with { Least = Math.Min(first.Least, second.Least), Most = Math.Max(first.Most, second.Most) } : earlier ?? later;
}
