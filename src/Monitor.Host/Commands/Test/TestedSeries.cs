using Monitor.Detectors.Retrospective;
using Monitor.Host.Commands.Input;

namespace Monitor.Host.Commands.Test;

/// <summary>A series with everything that the command has found out about it.</summary>
internal sealed record TestedSeries(LoadedSeries Series, TestChoice Choice, ChangeResult Result)
{
    public TestOutcome? LjungBoxOnValues { get; } = LjungBox.OnValues(Series.Values);

    public TestOutcome? LjungBoxOnSquares { get; } = LjungBox.OnSquares(Series.Values);

    public TestOutcome? Normality { get; } = JarqueBera.Test(Series.Values);

    /// <summary>Whether the p-value assumes an independence that the values clearly lack.</summary>
    public bool IsDoubtful => Result.Dependence != Dependence.None && Choice.Test is SignificanceTest { PermutationBlock: 1 };
}
