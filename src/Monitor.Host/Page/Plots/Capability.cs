using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Plots;

/// <summary>How well the parts of a chart's subgroups fit their limits. An index is null without the limits that it needs.</summary>
internal sealed class Capability
{
    private readonly ControlChart chart;

    public Capability(ControlChart chart)
    {
        this.chart = chart;
        var subgroups = chart.Subgroups;
        double parts = subgroups.Sum(subgroup => (double)subgroup.Size), squares = subgroups.Sum(subgroup => (subgroup.Size - 1) * subgroup.Variance);
        double mean = Mean = subgroups.Sum(subgroup => subgroup.Size * subgroup.Mean) / parts;
        Within = Math.Sqrt(squares / (parts - subgroups.Count));
        Overall = Math.Sqrt((squares + subgroups.Sum(subgroup => subgroup.Size * Math.Pow(subgroup.Mean - mean, 2))) / (parts - 1));
    }

    public double Mean { get; }

    /// <summary>The pooled standard deviation within the subgroups.</summary>
    public double Within { get; }

    /// <summary>The standard deviation of all parts.</summary>
    public double Overall { get; }

    public double? Cp => (chart.High - chart.Low) / (6 * Within);

    public double? Cpk => Margin / (3 * Within);

    public double? Ppk => Margin / (3 * Overall);

    private double? Margin => new[] { chart.High - Mean, Mean - chart.Low }.Min();
}
