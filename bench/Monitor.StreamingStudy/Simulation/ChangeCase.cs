using Monitor.Detectors.Streaming;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>A change that should page once, with its cause.</summary>
internal sealed record ChangeCase(string Name, Source Source, ChangeKind Kind, ChangeDirection Direction)
{
    public const long Budget = 100_000;

    private const int Before = 2000;
    private const int After = 2000;

    private static readonly DetectionSettings Returns = new() { Profile = Profile.Returns };

    public static IReadOnlyList<ChangeCase> All { get; } =
    [
        Scaled("normal", Normal, 1.25) with { Limit = 122.7 },
        Scaled("normal", Normal, 1.5) with { Limit = 39.1 },
        Scaled("normal", Normal, 2) with { Limit = 12.9 },
        Scaled("normal", Normal, 4) with { Limit = 3.1 },
        Scaled("normal", Normal, 100),
        Scaled("normal", Normal, 0.75),
        Scaled("normal", Normal, 0.5) with { Limit = 28.8 },
        Scaled("normal", Normal, 0.1),
        Scaled("t5", Student(5), 2) with { Limit = 25.4 },
        Scaled("t3", Student(3), 2) with { Limit = 32.8 },
        Scaled("t3", Student(3), 0.5),
        Scaled("uniform", Uniform, 1.5),
        Scaled("exponential", Exponential, 2),
        Scaled("lognormal", Normal.Select((value, _) => Math.Exp(value / 2)), 2),
        Scaled("spikes", Spiky, 2),
        Scaled("rounded", Normal, 2, source => source.RoundedTo(1)) with { Ratio = null },
        Scaled("mostly zero", Normal.Times(Coin(0.3)), 2, source => source.RoundedTo(0.5)),
        Scaled("held for 4", Normal, 2, source => source.HeldFor(4)),
        Scaled("AR 0.9", Normal, 2, source => source.Autoregressive(0.9)) with { Limit = 12.9 },
        Scaled("AR 0.9", Normal, 0.5, source => source.Autoregressive(0.9)) with { Limit = 28.8 },
        Scaled("oscillating AR", Normal, 2, source => source.Autoregressive(1.5, -0.8)) with { Limit = 12.9 },
        Scaled("slow wave", Normal, 2, source => source.Plus(Wave(1440, 5))),
        Scaled("with a step of 5", Normal, 2, source => source.Plus(Curve(index => index < Before ? 0 : 5))),
        Scaled("with a step of 5", Normal, 0.5, source => source.Plus(Curve(index => index < Before ? 0 : 5))),
        Scaled("cycle in scale", Student(6).Times(TradingDay), 2) with { Settings = new() { Season = Extent.OfCount(Day) } },
        Scaled("returns: GARCH", Garch, 4) with { Settings = Returns },
        Scaled("returns: GARCH", Garch, 0.25) with { Settings = Returns },
        Scaled("returns: t4", Student(4), 2) with { Settings = Returns },
        Rise("rare counts, rate ×8", Poisson(0.05).Then(Before, Poisson(0.4))),
        Rise("sd ×2 after only 150 values", Normal.ScaledFrom(150, _ => 2)) with { Start = 150, Ratio = 4 },
        Rise("sd ×2 over 1,000 values", Normal.ScaledFrom(Before, since => 1 + (Math.Min(since, 1000) / 1000.0))),
        Rise("sd ×2 for 150 values", Normal.ScaledFrom(Before, since => since < 150 ? 2 : 1)) with { Limit = 12.9, Lasts = 150 },
        Switching(1.5, 1, 128),
        Switching(1.2, 0.8, 128),
        Switching(1.15, 0.85, 400),
        Reshaped("normal to t4", Normal, Student(4), ChangeDirection.Up) with { Limit = 124.5 },
        Reshaped("t4 to normal", Student(4), Normal, ChangeDirection.Down) with { Limit = 162 },
        Reshaped("normal to Laplace", Normal, Laplace, ChangeDirection.Up),
        Reshaped("normal to uniform", Normal, Uniform, ChangeDirection.Down),
    ];

    public DetectionSettings Settings { get; init; } = new();

    public int Start { get; init; } = Before;

    /// <summary>The length of a change that ends.</summary>
    public int? Lasts { get; init; }

    /// <summary>Whether the variance goes back and forth, so that it has no one start or direction.</summary>
    public bool Switches { get; init; }

    /// <summary>The true ratio of the variances.</summary>
    public double? Ratio { get; init; }

    /// <summary>The mean delay of a CUSUM that is told both distributions, at the same budget. No detector is quicker in its worst case.</summary>
    public double? Limit { get; init; }

    public int Length => Start + After;

    public static ChangeCase Named(string name) => All.Single(change => change.Name == name);

    public ChangeCase SeenBy(DetectorKinds detectors) => this with { Settings = Settings with { Detectors = detectors } };

    public ChangeScore Score(Trial trial) => new(this, trial.Run(Source, Length, Settings with { FalseAlarmEvery = Extent.OfCount(Budget) }));

    private static ChangeCase Rise(string name, Source source) => new(name, source, ChangeKind.Variance, ChangeDirection.Up);

    private static ChangeCase Switching(double first, double second, int turn) =>
        Rise(FormattableString.Invariant($"sd ×{first} and ×{second} by turns of {turn}"), Normal.ScaledFrom(Before, since => since / turn % 2 == 0 ? first : second)) with { Switches = true };

    private static ChangeCase Reshaped(string name, Source first, Source second, ChangeDirection direction) =>
        new(name, first.Then(Before, second), ChangeKind.Kurtosis, direction);

    private static ChangeCase Scaled(string name, Source noise, double factor, Func<Source, Source>? then = null)
    {
        var scaled = noise.ScaledFrom(Before, _ => factor);
        var rise = Rise(FormattableString.Invariant($"{name}, sd ×{factor}"), then?.Invoke(scaled) ?? scaled);
        return rise with { Direction = factor > 1 ? ChangeDirection.Up : ChangeDirection.Down, Ratio = factor * factor };
    }
}
