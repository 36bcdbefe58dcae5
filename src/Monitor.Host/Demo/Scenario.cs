namespace Monitor.Host.Demo;

/// <summary>What is done to a series' noise for a while.</summary>
/// <param name="Series">The series.</param>
/// <param name="Description">For the person watching.</param>
/// <param name="Scale">Multiplies the standard deviation; 0 holds the last value.</param>
/// <param name="Shift">Moves the mean, in standard deviations.</param>
/// <param name="HeavyTails">Keeps the variance and raises the kurtosis.</param>
internal sealed record Disturbance(string Series, string Description, double Scale = 1, double Shift = 0, bool HeavyTails = false);

/// <summary>The demo's timetable, in ticks. It repeats for ever, so any moment can be looked up and nothing need be remembered.</summary>
internal static class Scenario
{
    public const int TicksPerSecond = 40;

    /// <summary>Sent at once, with times in the past, so that every series starts with a baseline and knows its habits.</summary>
    public const int HistoryTicks = 111 * TicksPerSecond;

    /// <summary>The machine with a habit: it runs and idles by turns, and is far rougher while it runs.</summary>
    public const string Compressor = "compressor.vibration";

    /// <summary>It has the same habit, and a bearing that begins to knock.</summary>
    public const string Crusher = "crusher.bearing";

    /// <summary>The machines that share a drive, in the order in which its fault reaches them.</summary>
    public static readonly string[] Mills = ["mill-3.vibration", "mill-1.vibration", "mill-4.vibration", "mill-2.vibration", "mill-5.vibration"];

    private const int RunsFor = 3 * TicksPerSecond;
    private const int IdlesFor = 2 * TicksPerSecond;

    private const int FirstChange = HistoryTicks + (2 * TicksPerSecond);
    private const int BetweenChanges = 10 * TicksPerSecond;
    private const int ChangeLasts = 25 * TicksPerSecond;

    private const int FirstMillChange = FirstChange + (15 * TicksPerSecond);
    private const int BetweenMills = TicksPerSecond / 2;

    private static readonly Disturbance[] Script =
    [
        new("pump-1.vibration", "its standard deviation tripled", Scale: 3),
        new(Compressor, "on top of its starts and stops, which page nobody, its standard deviation tripled", Scale: 3),
        new("NORTH", "its volatility rose fivefold", Scale: 5),
        new(Crusher, "on top of its starts and stops, its bearing began to knock: its tails grew heavy, at the same variance", HeavyTails: true),
        new("tank.level", "the sensor got stuck", Scale: 0),
        new("kiln.temperature", "its mean stepped up, which should page nobody", Shift: 4),
        new("line.speed", "its standard deviation fell to a third", Scale: 1 / 3.0),
        new("pump-2.vibration", "its standard deviation doubled", Scale: 2),
        new("SOUTH", "its volatility rose fourfold", Scale: 4),
    ];

    public static bool IsIdle(string series, long tick) => series is Compressor or Crusher && (tick + IdlesFor) % (RunsFor + IdlesFor) >= RunsFor;

    /// <summary>The latest change to a series that has begun by this tick, whether or not it is over.</summary>
    public static (Disturbance Change, long Start, long End)? Latest(string series, long tick)
    {
        int place = Array.FindIndex(Script, change => change.Series == series), mill = Array.IndexOf(Mills, series);
        long first = mill < 0 ? FirstChange + (place * BetweenChanges) : FirstMillChange + (mill * BetweenMills);
        if ((place < 0 && mill < 0) || tick < first)
        {
            return null;
        }

        long start = tick - ((tick - first) % (Script.Length * BetweenChanges));
        var change = mill < 0 ? Script[place] : new Disturbance(series, "a fault of the mills' common drive made it five times as rough", Scale: 5);
        return (change, start, start + ChangeLasts);
    }

    public static Disturbance? At(string series, long tick) => Latest(series, tick) is var (change, _, end) && tick < end ? change : null;
}

/// <summary>Ties ticks to times: the history ends as the demo starts.</summary>
internal readonly record struct DemoClock(DateTime Started)
{
    private const long TickLength = TimeSpan.TicksPerSecond / Scenario.TicksPerSecond;

    public DateTime TimeOf(long tick) => Started.AddTicks((tick - Scenario.HistoryTicks) * TickLength);

    public long TickAt(DateTime time) => Scenario.HistoryTicks + ((time - Started).Ticks / TickLength);
}
