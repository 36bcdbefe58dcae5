using Monitor.Detectors.Streaming;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>A kind of series in which nothing happens that is worth a page.</summary>
internal sealed record QuietCase(string Name, Source Source)
{
    private static readonly DetectionSettings Returns = new() { Profile = Profile.Returns };
    private static readonly DetectionSettings Seasonal = new() { Season = Extent.OfCount(Day) };

    public static IReadOnlyList<QuietCase> All { get; } =
    [
        new("normal", Normal),
        new("uniform", Uniform),
        new("t5", Student(5)),
        new("t3", Student(3)),
        new("Cauchy", Cauchy),
        new("exponential", Exponential),
        new("lognormal", Normal.Select((value, _) => Math.Exp(value))),
        new("spikes", Spiky),
        new("rounded", Normal.RoundedTo(1)),
        new("mostly zero", Normal.Times(2).RoundedTo(1).Times(Coin(0.3))),
        new("counts", Poisson(3)),
        new("rare counts", Poisson(0.05)),
        new("held for 4", Normal.HeldFor(4)),
        new("held at random", Normal.Held((random, _, _) => random.NextDouble() < 0.2)),
        new("logged on change", Normal.Autoregressive(0.9).Held((_, _, move) => move > 1.5)),
        new("AR 0.9", Normal.Autoregressive(0.9)),
        new("AR 0.9, t3", Student(3).Autoregressive(0.9)),
        new("AR 0.9, spikes", Normal.Autoregressive(0.9).Plus(Coin(0.002).Times(40))),
        new("AR 0.95, rounded", Normal.Autoregressive(0.95).RoundedTo(3)),
        new("AR 0.99 under noise", Normal.Times(0.2).Autoregressive(0.99).Plus(Normal)),
        new("oscillating AR", Normal.Autoregressive(1.5, -0.8)),
        new("MA -0.8", Normal.MovingSum(-0.8)),
        new("moving mean of 10", Normal.MovingSum([.. Enumerable.Repeat(1.0, 9)])),
        new("random walk", Normal.Autoregressive(1)),
        new("drift", Normal.Plus(Curve(index => index / 300.0))),
        new("slow wave", Normal.Plus(Wave(1440, 5))),
        new("quick wave", Normal.Plus(Wave(24, 3))),
        new("set-point steps", Normal.Plus(Steps(2500, 6))),
        new("frequent large steps", Normal.Plus(Steps(300, 40))),
        new("steps with a lag", Normal.Plus(Steps(1500, 20).Times(0.1).Autoregressive(0.9))),
        new("set-point ramps", Normal.Plus(Curve(index => index % 3000 < 2500 ? 0 : 0.2).Autoregressive(1))),
        new("steps in AR 0.8", Normal.Autoregressive(0.8).Plus(Steps(2500, 15))),
        new("cycle in scale", Student(6).Times(TradingDay)) { Settings = Seasonal },
        new("cycle in level and scale", Normal.Times(TradingDay).Plus(Wave(Day, 10))) { Settings = Seasonal },
        new("day and night shifts", Normal.Select((value, index) => index % Day < Day / 3 ? 20 + (3 * value) : value)) { Settings = Seasonal },
        new("returns: t4", Student(4)) { Settings = Returns },
        new("returns: GARCH", Garch) { Settings = Returns },
        new("returns: GARCH, t5", Student(5).Clustered(0.08, 0.90)) { Settings = Returns },
        new("returns: nervous GARCH", Normal.Clustered(0.15, 0.8)) { Settings = Returns },
        new("returns: persistent GARCH", Normal.Clustered(0.05, 0.945)) { Settings = Returns },
        new("returns: GJR, t6", Student(6).Clustered(0.08, 0.905, leverage: 0.06)) { Settings = Returns },
        new("returns: stochastic volatility", Normal.Times(Normal.Times(0.07).Autoregressive(0.98).Select((log, _) => Math.Exp(log)))) { Settings = Returns },
        new("returns: ticks with a cycle", Garch.Times(TradingDay).RoundedTo(1.5)) { Settings = Seasonal with { Profile = Profile.Returns } },
        new("ratio alone, t3", Student(3)) { Settings = new() { Detectors = DetectorKinds.Ratio } },
        new("blockwise alone, t3", Student(3)) { Settings = new() { Detectors = DetectorKinds.Blockwise } },
        new("sequential alone, t3", Student(3)) { Settings = new() { Detectors = DetectorKinds.Sequential } },
    ];

    public DetectionSettings Settings { get; init; } = new();

    /// <summary>The pages raised, as a multiple of those that the budget allows.</summary>
    public double FalseAlarms(long budget, Trial trial, int length) =>
        trial.Run(Source, length, Settings with { FalseAlarmEvery = Extent.OfCount(budget) }).Sum(events => events.Count(Trial.IsPage))
        * (double)budget / trial.Series / length;
}
