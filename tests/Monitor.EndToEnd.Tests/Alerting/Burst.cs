using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>A series whose standard deviation is eight times its usual one for a while.</summary>
internal sealed record Burst(Reading[] Calm, Reading[] Loud, Reading[] CalmAgain)
{
    public IEnumerable<Reading> Onset => Calm.Concat(Loud);

    public IEnumerable<Reading> Whole => Onset.Concat(CalmAgain);

    /// <summary>One that happened long ago.</summary>
    public static Burst Old(string series, int seed)
    {
        var readings = Feed.Spread(series, seed, (600, 1), (150, 8), (700, 1));
        return new Burst(readings[..600], readings[600..750], readings[750..]);
    }

    /// <summary>One that is loud now.</summary>
    public static Burst Live(string series, int seed)
    {
        var old = Old(series, seed);
        var age = DateTime.UtcNow - old.Loud[^1].Time;
        return new Burst(Moved(old.Calm), Moved(old.Loud), Moved(old.CalmAgain));

        Reading[] Moved(Reading[] readings) => [.. readings.Select(reading => reading with { Time = reading.Time + age })];
    }
}
