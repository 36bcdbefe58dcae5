using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>A reading of a gauge, beside what is usual for it.</summary>
/// <param name="Gauge">The key by which its watcher can read the gauge again.</param>
/// <param name="View">What it measures.</param>
/// <param name="Direction">The direction that it is watched in.</param>
/// <param name="Length">The values that it is read over.</param>
/// <param name="Usual">The edge of its usual range, in the gauge's ticks.</param>
/// <param name="Excess">How far beyond that edge it reads, in ticks.</param>
/// <param name="Deviation">The present standard deviation in this view.</param>
internal readonly record struct Novelty(int Gauge, View View, ChangeDirection Direction, int Length, int Usual, int Excess, double Deviation)
{
    public Novelty Transfer(StateCodec codec) =>
        new(codec.Pass(Gauge), codec.Pass(View), codec.Pass(Direction), codec.Pass(Length), codec.Pass(Usual), codec.Pass(Excess), codec.Pass(Deviation));
}
