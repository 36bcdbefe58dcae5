using Monitor.Detectors.Streaming;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>How healthy equipment behaves, at one value a minute. It is made from a noise, so that trouble can be planted in that.</summary>
internal sealed record Habit(string Name, Func<Source, Source> Of)
{
    public const int Day = 1440;

    public static Habit Steady { get; } = new("steady", noise => noise);

    public static Habit OnAndOff { get; } = new("on and off", noise => Modes(500, (40, 3), (2, 0.2))(noise));

    public static Habit Recipes { get; } = new("three recipes", noise => Modes(900, (5, 1), (15, 1.8), (30, 3))(noise));

    public static Habit DayAndNight { get; } = new("day and night", noise => noise.Select((value, index) => index % Day is >= 360 and < 1200 ? 2.2 * value : value));

    public static Habit WorkingWeek { get; } = new("working week", noise => noise.Select((value, index) => index / Day % 7 < 5 && index % Day is >= 420 and < 1080 ? 3 * value : value));

    public static Habit Wandering { get; } = new("wandering", noise => noise.Times(Weather(0.25, 0.998)));

    public static Habit Gusty { get; } = new("gusty", noise => noise.Times(Weather(0.35, 0.97)));

    public static Habit Bursts { get; } = new("bursts", noise => noise.Times(Coin(1.0 / 600).MovingSum([.. Enumerable.Repeat(1.0, 9)]).Select((inBurst, _) => inBurst > 0 ? 5 : 1)));

    public static Habit FollowsLevel { get; } = new("noise follows the level", noise => noise.Select((value, _) => 80 * (1 + (0.04 * value))).Times(Weather(0.5, 0.9995)));

    public static Habit Saturating { get; } = new("saturating", noise => noise.Times(2).Plus(Weather(1, 0.999).Select((wander, _) => 88 + (9 * Math.Log(wander)))).Select((value, _) => Math.Min(100, value)));

    public static Habit IdleAtZero { get; } = new("idle at zero", noise => Modes(500, (40, 3), (0, 0))(noise));

    public static IReadOnlyList<Habit> All { get; } = [OnAndOff, Recipes, DayAndNight, WorkingWeek, Wandering, Gusty, Bursts, FollowsLevel, Saturating, IdleAtZero];

    /// <summary>The pages of a series in its first three weeks, and in the three after them.</summary>
    public (double Early, double Late) Pages(Trial trial, DetectionSettings? settings = null)
    {
        var pages = (trial with { Pace = TimeSpan.FromMinutes(1) }).Run(Of(Normal), 42 * Day, settings ?? new()).SelectMany(events => events.Where(Trial.IsPage)).ToList();
        var early = pages.Count(page => page.DetectedIndex < 21 * Day);
        return ((double)early / trial.Series, (double)(pages.Count - early) / trial.Series);
    }

    /// <summary>A factor whose log is an autoregression with the standard deviation.</summary>
    private static Source Weather(double deviation, double persistence) =>
        Normal.Times(deviation * Math.Sqrt(1 - (persistence * persistence))).Autoregressive(persistence).Select((log, _) => Math.Exp(log));

    private static Func<Source, Source> Modes(int stay, params (double Level, double Deviation)[] modes) => noise => (random, length) =>
    {
        var (values, mode, until) = (noise(random, length), -1, 0);
        for (var i = 0; i < length; i++)
        {
            (mode, until) = i < until ? (mode, until) : ((mode + random.Next(1, modes.Length)) % modes.Length, i + random.Next(stay / 2, 3 * stay / 2));
            values[i] = modes[mode].Level + (modes[mode].Deviation * values[i]);
        }

        return values;
    };
}
