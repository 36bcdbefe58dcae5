namespace Monitor.Detectors.Streaming.Memory;

/// <summary>A reading of one of the memory's gauges, beside what is usual for it.</summary>
/// <param name="Gauge">The number by which the memory can read it again.</param>
/// <param name="View">What it measures.</param>
/// <param name="Direction">The direction that it is watched in.</param>
/// <param name="Length">The values that it is read over.</param>
/// <param name="Usual">The edge of its usual range, in the gauge's ticks.</param>
/// <param name="Excess">How far beyond that edge it reads, in ticks of a standard deviation.</param>
/// <param name="Deviation">The present standard deviation in this view.</param>
internal readonly record struct Novelty(int Gauge, View View, ChangeDirection Direction, int Length, int Usual, int Excess, double Deviation)
{
    public ChangeKind Kind => View == View.Spikes ? ChangeKind.Kurtosis : ChangeKind.Variance;
}
