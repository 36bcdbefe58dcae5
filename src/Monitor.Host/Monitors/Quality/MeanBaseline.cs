using MathNet.Numerics.Statistics;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors.Quality;

/// <summary>
/// Where the means of subgroups lie while all is well. Their scatter is learnt from the means themselves,
/// since batches of material differ by more than the parts of one subgroup do.
/// </summary>
internal sealed class MeanBaseline
{
    // One wild part must not widen the limits for good, so what is learnt is cut at this many standard deviations.
    private const double Cut = 5;
    private const double DeviationsPerMad = 1.4826;

    private double centreCount;
    private double count;
    private double squares;
    private double lagProducts;
    private double lastDistance;
    private double inverseSizes;
    private double withinSquares;
    private double withinDegrees;

    public bool IsKnown => count > 1;

    public double Centre { get; private set; }

    /// <summary>The variance of the parts within a subgroup.</summary>
    public double Within => withinDegrees > 0 ? withinSquares / withinDegrees : 0;

    /// <summary>The variance that the means have beyond what their parts explain.</summary>
    public double Between => Math.Max(0, (squares / (count - 1)) - (Within * inverseSizes / count));

    /// <summary>Learns the first subgroups, which are cut around their median.</summary>
    public void Start(IReadOnlyList<Subgroup> first)
    {
        double median = first.Select(subgroup => subgroup.Mean).Median();
        double within = first.Where(subgroup => subgroup.Size > 1).Select(subgroup => subgroup.Variance).DefaultIfEmpty().Median();
        double deviation = Math.Max(DeviationsPerMad * first.Select(subgroup => Math.Abs(subgroup.Mean - median)).Median(), Math.Sqrt(within / first[0].Size));
        foreach (var subgroup in first)
        {
            Add(subgroup, median, deviation, within);
        }
    }

    public void Learn(Subgroup subgroup) => Add(subgroup, Centre, Math.Sqrt(Between + (Within / subgroup.Size)), Within);

    /// <summary>Takes a new level as normal, and keeps the scatter.</summary>
    public void MoveTo(double centre, long subgroups) => (Centre, centreCount, lastDistance) = (centre, subgroups, 0);

    /// <summary>A mean's distance from the centre, as a standard normal score.</summary>
    /// <param name="subgroup">The subgroup.</param>
    /// <param name="withinNow">The variance within the latest subgroups. A rise of it scatters the means too, and is no shift.</param>
    public double Score(Subgroup subgroup, double withinNow)
    {
        double variance = (Between + (Math.Max(Within, withinNow) / subgroup.Size)) * (1 + (1 / centreCount));
        if (!(variance > 0))
        {
            return 0;
        }

        // Means that follow each other, as when a batch lasts for hours, add up faster than independent ones. Only a significant correlation counts.
        double correlation = squares > 0 ? Math.Clamp((lagProducts / squares) - (1 / Math.Sqrt(count)), 0, 0.9) : 0;
        double t = (subgroup.Mean - Centre) / Math.Sqrt(variance * (1 + correlation) / (1 - correlation));

        // Wallace's approximation turns Student's t into a normal score.
        double degrees = count - 1;
        return Math.CopySign(((8 * degrees) + 1) / ((8 * degrees) + 3) * Math.Sqrt(degrees * Math.Log(1 + Math.Min(t * t / degrees, double.MaxValue))), t);
    }

    public void Save(BinaryWriter writer)
    {
        foreach (double figure in (ReadOnlySpan<double>)[Centre, centreCount, count, squares, lagProducts, lastDistance, inverseSizes, withinSquares, withinDegrees])
        {
            writer.Write(figure);
        }
    }

    public void Restore(BinaryReader reader)
    {
        (Centre, centreCount, count) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        (squares, lagProducts, lastDistance) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        (inverseSizes, withinSquares, withinDegrees) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
    }

    private void Add(Subgroup subgroup, double middle, double deviation, double within)
    {
        double mean = deviation > 0 ? Math.Clamp(subgroup.Mean, middle - (Cut * deviation), middle + (Cut * deviation)) : subgroup.Mean;
        double distance = (mean - Centre) * Math.Sqrt(centreCount / (centreCount + 1));
        Centre += (mean - Centre) / ++centreCount;
        (count, squares, lagProducts, lastDistance) = (count + 1, squares + (distance * distance), lagProducts + (distance * lastDistance), distance);
        inverseSizes += 1.0 / subgroup.Size;
        withinSquares += (subgroup.Size - 1) * (within > 0 ? Math.Min(subgroup.Variance, Cut * Cut * within) : subgroup.Variance);
        withinDegrees += subgroup.Size - 1;
    }
}
