namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The margin of each family of gauges. bench/Monitor.FieldStudy scores them on real series, and searches for better ones.</summary>
internal sealed record Margins(
    Margin Burst, Margin Rise, Margin Context, Margin Swing, Margin Fall, Margin Creep, Margin Spikes, Margin HeavierTails, Margin LighterTails, Margin Knocks, Margin Blockwise)
{
    public static Margins Shipped { get; } = new(
        Burst: new(Least: 0.22, SamplingError: 1.2, Youth: 3, Width: 0.01),
        Rise: new(Least: 0.12, SamplingError: 1.2, Youth: 5, Width: 0.08),
        Context: new(Least: 0.02, SamplingError: 1.2, Youth: 13, Width: 0.16, Scatter: 1),
        Swing: new(SamplingError: 6, Youth: 1.25, Width: 0.7, YoungWidth: 3.3),
        Fall: new(Least: 0.05, SamplingError: 1.2, Youth: 20, Scatter: 4.4),
        Creep: new(Least: 0.1, SamplingError: 1.2, Scatter: 6),
        Spikes: new(Least: 0.2, Youth: 2.5, Width: 0.3),
        HeavierTails: new(Least: 0.1, SamplingError: 2, Youth: 3, Width: 0.8, Scatter: 1.5),
        LighterTails: new(Least: 0.15, SamplingError: 2, Youth: 10, Scatter: 2),
        Knocks: new(Least: 0.1, Youth: 3, Width: 0.5, Scatter: 3),
        Blockwise: new(Least: 1, Youth: 20, Width: 0.5));
}
