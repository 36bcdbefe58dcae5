using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>A value as the detectors see it.</summary>
/// <param name="Rank">The interval of its rank within the regime.</param>
/// <param name="Score">The size of its normal score.</param>
internal readonly record struct RankedValue(RankInterval Rank, byte Score);

/// <summary>Gathers evidence that the spread has left that of the regime. <see cref="DetectorBank"/> lists them.</summary>
internal interface IChangeDetector
{
    /// <summary>The setting that runs it, and its name in events.</summary>
    DetectorKinds Kind { get; }

    /// <summary>Its claim on the budget, relative to the others'.</summary>
    double BudgetWeight { get; }

    /// <summary>Sets the threshold for a share of one false alarm in <paramref name="runLength"/> values. The share of a detector that is off is 0.</summary>
    void Calibrate(double runLength, double share);

    /// <summary>Takes a value, and says whether it has raised an alarm.</summary>
    bool Add(in RankedValue value);

    void Forget();

    void Transfer(StateCodec codec);
}
