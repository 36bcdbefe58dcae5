using Monitor.Host.Monitors.Quality;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Reports;

/// <summary>Collects more of a replayed series' subgroups for its control charts than the series itself keeps.</summary>
internal sealed class ChartHistory
{
    private const int MostDrawn = Trace.MaxBins;

    private readonly List<Subgroup> all = [];
    private (Subgroups? Source, long Count) seen;

    /// <summary>Follows each value of the series.</summary>
    /// <param name="subgroups">The series' subgroups, if it has any.</param>
    /// <param name="earlierValues">What the report adds to the series' indices.</param>
    public void Follow(Subgroups? subgroups, long earlierValues)
    {
        if (subgroups is not { Kept: [.., var latest] })
        {
            return;
        }

        if (seen == (subgroups, subgroups.Count))
        {
            all.RemoveAt(all.Count - 1);
        }
        else if (all.Count == 2 * MostDrawn)
        {
            all.RemoveRange(0, MostDrawn);
        }

        all.Add(latest with { Index = latest.Index + earlierValues });
        seen = (subgroups, subgroups.Count);
    }

    /// <summary>The series' last chart, with the collected subgroups in the place of its own.</summary>
    public ControlChart? Extend(ControlChart? chart) => chart is null ? null : chart with { Subgroups = [.. all.TakeLast(MostDrawn)] };
}
