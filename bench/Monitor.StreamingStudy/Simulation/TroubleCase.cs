using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>Trouble that begins after two weeks of a habit, and should page within so many values.</summary>
internal sealed record TroubleCase(string Name, Source Source, int Within)
{
    // Midnight before a Monday.
    private const int Start = 14 * Habit.Day;

    public static IReadOnlyList<TroubleCase> All { get; } =
    [
        Scaled(Habit.Recipes, 2, 400),
        Scaled(Habit.DayAndNight, 2, 300) with { Name = "day and night, sd ×2 at night" },
        Scaled(Habit.Wandering, 2.5, 200),
        Scaled(Habit.Wandering, 0.2, 200) with { Direction = ChangeDirection.Down },
        Scaled(Habit.Gusty, 4, 200),
        Scaled(Habit.Bursts, 2, 200),
        Scaled(Habit.FollowsLevel, 2, 300),
        new("on and off, sd ×3 while off", Habit.OnAndOff.Of(Normal).Select((value, index) => index >= Start && value < 10 ? 2 + (3 * (value - 2)) : value), 1200),
        new("a loop hunts, every 50 values", Normal.Plus(Wave(50, 3).Select((value, index) => index < Start ? 0 : value)), 300),
        new("a loop hunts, every 320 values", Normal.Plus(Wave(320, 3).Select((value, index) => index < Start ? 0 : value)), 900),
        new("wandering, and a loop hunts every 40 values", Habit.Wandering.Of(Normal).Plus(Wave(40, 5.5).Select((value, index) => index < Start ? 0 : value)), 300),
        new("a loop turns sluggish", Normal.Autoregressive(0.4).Then(Start, Normal.Autoregressive(0.95)), 600),
        new("sd doubles over 40 days", Normal.ScaledFrom(Start, since => Math.Pow(2, since / (40.0 * Habit.Day))), 40 * Habit.Day),
        new("one value in 150 is a spike", Normal.Then(Start, Normal.Times(Coin(1.0 / 150).Select((isSpike, _) => isSpike > 0 ? 12 : 1))), 2000) { Kind = ChangeKind.Kurtosis },
        OfTails("on and off, one value in 60 is a spike", Habit.OnAndOff.Of(Normal.Then(Start, Normal.Times(Coin(1.0 / 60).Select((isSpike, _) => isSpike > 0 ? 15 : 1)))), 1500),
        OfTails("day and night, heavier tails at the same variance", Habit.DayAndNight.Of(Normal.Then(Start, Mixture)), 1000),
        OfTails("wandering, lighter tails at the same variance", Habit.Wandering.Of(Mixture.Then(Start, Normal)), 2000) with { Direction = ChangeDirection.Down },
        OfTails("gusty, with knocks that ring", Habit.Gusty.Of(Normal).Plus(Coin(1.0 / 500).Select((isKnock, index) => index < Start ? 0 : 5 * isKnock).Autoregressive(1.85, -0.92)), 8000),
    ];

    public ChangeKind Kind { get; init; }

    public ChangeDirection Direction { get; init; }

    /// <summary>The share of series that page in time, and their median delay.</summary>
    public (double Found, double Delay) Score(Trial trial, DetectionSettings? settings = null)
    {
        var delays = (trial with { Pace = TimeSpan.FromMinutes(1) }).Run(Source, Start + Within, settings ?? new())
            .Select(events => events.Find(e => Trial.IsPage(e) && e.DetectedIndex >= Start && e.Kind == Kind && e.Direction == Direction))
            .OfType<ChangeEvent>().Select(page => page.DetectedIndex - Start + 1.0).ToList();
        return ((double)delays.Count / trial.Series, delays.Median());
    }

    /// <summary>Noise of variance 1 in which one value in eight is much wider than the rest.</summary>
    private static Source Mixture => Normal.Times(Coin(0.125).Select((isWide, _) => isWide > 0 ? 2.6 : 0.42));

    private static TroubleCase OfTails(string name, Source source, int within) => new(name, source, within) { Kind = ChangeKind.Kurtosis };

    private static TroubleCase Scaled(Habit habit, double factor, int within) =>
        new(FormattableString.Invariant($"{habit.Name}, sd ×{factor}"), habit.Of(Normal.ScaledFrom(Start, _ => factor)), within);
}
