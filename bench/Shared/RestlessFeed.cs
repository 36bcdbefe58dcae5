using MathNet.Numerics.Distributions;

namespace Monitor.Bench;

/// <summary>A healthy machine as a plant records it: modes with their own level, noise and inertia, bursts, and a coarse scale.</summary>
internal static class RestlessFeed
{
    private const int Modes = 3;

    /// <summary>For ever. Each seed gives another machine.</summary>
    public static IEnumerable<double> Values(int seed)
    {
        var random = new Random(seed);
        (double Level, double Deviation, double Inertia)[] modes =
            [.. Enumerable.Range(0, Modes).Select(_ => (50 + (20 * random.NextDouble()), Math.Exp(1.5 * random.NextDouble()), 0.95 * random.NextDouble()))];
        var (dwell, stepsPerUnit) = (random.Next(150, 1500), Math.ScaleB(1, random.Next(-1, 4)));
        var (mode, burstLeft, noise) = (0, 0, 0.0);
        while (true)
        {
            mode = random.Next(dwell) == 0 ? (mode + random.Next(1, Modes)) % Modes : mode;
            burstLeft = random.Next(1500) == 0 ? random.Next(5, 30) : burstLeft - 1;
            noise = (modes[mode].Inertia * noise) + Normal.Sample(random, 0, modes[mode].Deviation * (burstLeft > 0 ? 5 : 1));
            yield return Math.Round(stepsPerUnit * (modes[mode].Level + noise)) / stepsPerUnit;
        }
    }
}
