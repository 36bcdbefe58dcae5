using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Which changes open an incident. Any other change is reported as a notice.</summary>
public sealed record PagingRule
{
    /// <summary>The kinds that page: by default all but a level shift.</summary>
    public IReadOnlyList<ChangeKind> Kinds { get; init; } = [ChangeKind.Variance, ChangeKind.Kurtosis, ChangeKind.Flatline, ChangeKind.Silent];

    /// <summary>The directions that page.</summary>
    public IReadOnlyList<ChangeDirection> Directions { get; init; } = [ChangeDirection.Up, ChangeDirection.Down];

    /// <summary>The smallest factor that pages, either way: 2 pages for a doubling or a halving.</summary>
    public double MinRatio { get; init; } = 1;

    /// <summary>How long a change must have lasted to page.</summary>
    public Extent? Lasting { get; init; }

    /// <summary>What the larger of a change's two standard deviations must reach to page, in the unit of the analysed values.</summary>
    public double? MinSd { get; init; }

    /// <summary>Tells whether state was saved under other rules.</summary>
    internal uint Checksum()
    {
        ReadOnlySpan<double> parts =
        [
            Kinds.Aggregate(0, (bits, kind) => bits | (1 << (int)kind)), Directions.Aggregate(0, (bits, way) => bits | (1 << (int)way)),
            MinRatio, MinSd ?? 0, Lasting?.Count ?? 0, Lasting?.Duration?.Ticks ?? 0,
        ];
        return StateCodec.Checksum(0, MemoryMarshal.AsBytes(parts));
    }
}
