using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scale;

/// <summary>How strongly the volatility of returns wanders: the standard deviation of its logarithm.</summary>
internal struct VolatilityClustering
{
    /// <summary>A return counts for at most so many mean returns, so that one alone cannot page.</summary>
    public const double LargestSize = 12;

    /// <summary>The values in which daily returns typically forget their volatility.</summary>
    public const double Memory = 50;

    // How much it typically wanders.
    private const double Typical = 0.24;

    // The squared coefficient of variation of one absolute return with somewhat heavy tails.
    private const double Noise = 0.65;

    private const int Block = 32;
    private const int BlocksApart = 3;

    // The typical value counts as so many values of evidence, and old evidence fades beyond so many.
    private const double PriorWeight = 2000;
    private const double MostWeight = 20_000;

    // The correlation between a return's size and the fading mean of those before it, in markets at their least clustered.
    private const double TypicalEcho = 0.15;
    private const double EchoGain = 0.1;

    // The standard errors by which the echo may have been missed, and the presence that is assumed whatever it says.
    private const double EchoErrors = 2;
    private const double LeastPresence = 0.05;

    private double measured;
    private double echo;
    private double weight;

    /// <summary>The share of typical clustering that the history has not ruled out: 1 for nearly all markets.</summary>
    public readonly double Presence => Math.Clamp((echo + (EchoErrors / Math.Sqrt(weight))) / TypicalEcho, LeastPresence, 1);

    /// <summary>Where there is clustering it is never taken for less than typical: calm years say little about the next storm.</summary>
    public readonly double Strength => Math.Sqrt(Presence) * Math.Max(Typical, Typical + ((measured - Typical) * weight / (weight + PriorWeight)));

    /// <summary>The strength in multiples of the typical one.</summary>
    public readonly double Relative => Strength / Typical;

    /// <summary>The variance of the logarithm of a mean of so many absolute returns.</summary>
    public static double LogVariance(double strength, int length) => Wander(strength, length) + (Noise / length);

    /// <summary>The part of it that comes from the volatility.</summary>
    public static double Wander(double strength, double length)
    {
        var spans = length / Memory;
        return strength * strength * 2 * (spans - 1 + Math.Exp(-spans)) / (spans * spans);
    }

    /// <summary>Measures the median gap between nearby blocks' log sizes, which a few true changes do not move.</summary>
    public void Learn(ReadOnlySpan<double> returns, long fresh)
    {
        Span<double> logs = stackalloc double[returns.Length / Block];
        if (logs.Length < 4 * BlocksApart)
        {
            return;
        }

        for (var block = 0; block < logs.Length; block++)
        {
            logs[block] = Math.Log(MeanSize(returns.Slice(block * Block, Block)));
        }

        var gaps = logs[..^BlocksApart];
        for (var block = 0; block < gaps.Length; block++)
        {
            gaps[block] = Math.Abs(logs[block + BlocksApart] - logs[block]);
        }

        gaps.Sort();
        var variance = Math.Pow(gaps[gaps.Length / 2] / 0.6745, 2) / 2;
        var visible = Wander(1, Block) - Math.Exp(-Block * BlocksApart / Memory);
        weight = Math.Min(MostWeight, weight + Math.Min(fresh, returns.Length));
        var gain = Math.Min(1, fresh / Math.Max(1, weight));
        measured += gain * (Math.Sqrt(Math.Max(0, variance - (Noise / Block)) / visible) - measured);
        echo += gain * (Echo(returns) - echo);
    }

    /// <summary>The median of the blocks' mean sizes: neither a storm long ago nor the start of a change raises it.</summary>
    public static double UsualSize(ReadOnlySpan<double> returns)
    {
        Span<double> sizes = stackalloc double[Math.Max(1, returns.Length / Block)];
        for (var block = 0; block < sizes.Length; block++)
        {
            sizes[block] = MeanSize(returns[(block * returns.Length / sizes.Length)..((block + 1) * returns.Length / sizes.Length)]);
        }

        sizes.Sort();
        return (sizes[(sizes.Length - 1) / 2] + sizes[sizes.Length / 2]) / 2;
    }

    public void Transfer(StateCodec codec) => (measured, echo, weight) = (codec.Pass(measured), codec.Pass(echo), codec.Pass(weight));

    private static double Echo(ReadOnlySpan<double> returns)
    {
        var mean = MeanSize(returns);
        var (recent, shared, ofSizes, ofRecent) = (0.0, 0.0, 1e-9, 1e-9);
        foreach (var value in returns)
        {
            // Cut short, so that heavy tails do not drown the echo.
            var excess = double.MinNative(Math.Abs(value), 4 * mean) - mean;
            (shared, ofSizes, ofRecent) = (shared + (excess * recent), ofSizes + (excess * excess), ofRecent + (recent * recent));
            recent += EchoGain * (excess - recent);
        }

        return shared / Math.Sqrt(ofSizes * ofRecent);
    }

    private static double MeanSize(ReadOnlySpan<double> returns)
    {
        var sum = 1e-9;
        foreach (var value in returns)
        {
            sum += double.MinNative(Math.Abs(value), LargestSize);
        }

        return sum / returns.Length;
    }
}
