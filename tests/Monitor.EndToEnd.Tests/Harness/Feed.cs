using System.Globalization;
using MathNet.Numerics.Distributions;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>One value of a series, a second after the one before.</summary>
internal readonly record struct Reading(string Series, DateTime Time, double Value)
{
    public string Json => string.Create(CultureInfo.InvariantCulture, $$"""{"series":"{{Series}}","time":"{{Time:s}}Z","value":{{Value:R}}}""");

    public Input Keyed => new(Series, Json);

    public Input In(int partition) => Keyed with { Partition = partition };
}

/// <summary>Seeded series with planted changes.</summary>
internal static class Feed
{
    /// <summary>A monitor's settings under which a restless series keeps raising events.</summary>
    public const string EveryChangePages = "detectors: [ratio, blockwise, sequential], accept_after: 300";

    public static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>Normal values; each stretch has its length and standard deviation.</summary>
    public static Reading[] Spread(string series, int seed, params (int Length, double Deviation)[] stretches)
    {
        var random = new Random(seed);
        return Of(series, stretches.SelectMany(stretch => Enumerable.Range(0, stretch.Length).Select(_ => Normal.Sample(random, 0, stretch.Deviation))));
    }

    /// <summary>Flat values that turn into Laplace values of the same variance: the kurtosis goes from 1.8 to 6.</summary>
    public static Reading[] HeavierTails(string series, int seed, int before, int after)
    {
        var random = new Random(seed);
        return Of(series, Enumerable.Range(0, before + after).Select(i =>
            i < before ? ContinuousUniform.Sample(random, -Math.Sqrt(3), Math.Sqrt(3)) : Laplace.Sample(random, 0, Math.Sqrt(0.5))));
    }

    /// <summary>A series whose spread jumps every few hundred values, for ever.</summary>
    public static IEnumerable<Reading> Restless(string series, int seed)
    {
        var random = new Random(seed);
        for (var (time, isLoud) = (Start, false); ; isLoud = !isLoud)
        {
            for (int left = random.Next(150, 450); left > 0; left--, time = time.AddSeconds(1))
            {
                yield return new Reading(series, time, Math.Round(Normal.Sample(random, 0, isLoud ? 4 : 1), 4));
            }
        }
    }

    /// <summary>The events that <c>replay</c> finds in the readings under a configuration's only monitor, as JSON lines.</summary>
    public static async Task<IReadOnlyList<string>> Replay(IEnumerable<Reading> readings, string configPath)
    {
        string file = Path.ChangeExtension(configPath, "readings.jsonl");
        await File.WriteAllLinesAsync(file, readings.Select(reading => reading.Json));
        using var replay = ChildProcess.Sigmawatch("replay", file, "--config", configPath, "--format", "jsonl");
        return await replay.WaitForExit() == 0 ? replay.Output : throw new InvalidOperationException(replay.Log);
    }

    private static Reading[] Of(string series, IEnumerable<double> values) => [.. values.Select((value, i) => new Reading(series, Start.AddSeconds(i), Math.Round(value, 4)))];
}
