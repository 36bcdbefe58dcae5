using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Streaming;

/// <summary>How the blockwise test is rerun on the sliding history.</summary>
public sealed record BlockwiseSettings
{
    /// <summary>How many of the latest values are tested: 100 to 2,000.</summary>
    public int History { get; init; } = 2000;

    /// <summary>How many equal blocks they are cut into: 2 to 40, of at least 16 values each.</summary>
    public int Blocks { get; init; } = 5;

    /// <summary>How many values pass between tests: from 16 to <see cref="History"/>.</summary>
    public int Every { get; init; } = 64;

    /// <summary>How the disagreement between the blocks is measured.</summary>
    public BlockStatistic Statistic { get; init; } = BlockStatistic.Fourier;
}
