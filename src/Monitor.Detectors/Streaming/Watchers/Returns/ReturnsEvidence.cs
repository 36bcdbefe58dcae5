using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>What a series of returns has shown: how far its volatility wanders, and how heavy its tail is. Old evidence fades.</summary>
internal struct ReturnsEvidence
{
    /// <summary>The tail begins at this many usual sizes.</summary>
    public const double TailOnset = 3;

    // Until a series has shown its own, a typical market stands in for it with these counts of readings, of returns in the tail, and of returns in all.
    private const double PriorReadings = 250;
    private const double PriorInTail = 8;
    private const double PriorReturns = 100;
    private const double TypicalTail = 0.28;
    private const double TypicalShareInTail = 0.03;

    private const double ReadingsKept = 1 - (1.0 / 600);
    private const double ReturnsKept = 1 - (1.0 / 10_000);

    private Row rises;
    private float readings;
    private double returns;
    private double inTail;
    private double tailExcess;

    /// <summary>The mean log excess in the tail, which is one over its power (Hill, 1975).</summary>
    public readonly double Tail => (tailExcess + (PriorInTail * TypicalTail)) / (inTail + PriorInTail);

    public readonly double ShareInTail => (inTail + (PriorReturns * TypicalShareInTail)) / (returns + PriorReturns);

    /// <summary>The variance of the log of a window's reading, given that of a typical market.</summary>
    public readonly double Wander(int window, double typical) => (rises[window] + (PriorReadings * typical * typical)) / (readings + PriorReadings);

    /// <summary>Takes the size of a return, in usual sizes.</summary>
    public void AddReturn(double size)
    {
        (returns, inTail, tailExcess) = ((returns * ReturnsKept) + 1, inTail * ReturnsKept, tailExcess * ReturnsKept);
        if (size > TailOnset)
        {
            (inTail, tailExcess) = (inTail + 1, tailExcess + LogScale.Nepers(size / TailOnset));
        }
    }

    /// <summary>Takes each window's mean in turn, in usual sizes. Only rises count: the long calm after a storm says nothing about the next.</summary>
    public void AddReading(int window, double reading)
    {
        readings = window == 0 ? (float)(readings * ReadingsKept) + 1 : readings;
        var rise = Math.Max(0, LogScale.Nepers(reading));
        rises[window] = (float)((rises[window] * ReadingsKept) + (2 * rise * rise));
    }

    public void Transfer(StateCodec codec) =>
        (rises, readings, returns, inTail, tailExcess) = (codec.Pass(rises), codec.Pass(readings), codec.Pass(returns), codec.Pass(inTail), codec.Pass(tailExcess));

    [InlineArray(ReturnsGauge.Windows)]
    private struct Row
    {
        private float first;
    }
}
