namespace Monitor.Host.Monitors;

/// <summary>What kind of quantity some values in time order look like, for <see cref="Advice"/>.</summary>
internal static class ValueSigns
{
    private static readonly (double Start, double Period)[] Circles = [(0, 360), (-180, 360), (0, Math.Tau), (-Math.PI, Math.Tau)];
    private static readonly double[] Registers = [1 << 16, 1L << 32];

    /// <summary>A counter rises or rests. Where it falls, it has started again or overflowed, and so falls far.</summary>
    public static bool Counts(ReadOnlySpan<double> values)
    {
        const int FewestRises = 20;
        int rises = 0, restarts = 0, falls = 0;
        for (int i = 1; i < values.Length; i++)
        {
            rises += values[i] > values[i - 1] ? 1 : 0;
            restarts += values[i] < values[i - 1] && values[i] <= values[i - 1] / 2 ? 1 : 0;
            falls += values[i] < values[i - 1] ? 1 : 0;
        }

        // Two restarts close together make a small fall.
        return rises >= FewestRises && 10 * restarts <= rises && 200 * (falls - restarts) <= rises;
    }

    /// <summary>The period of a circle whose two ends the values jump between, in degrees or radians.</summary>
    public static double? PeriodOf(ReadOnlySpan<double> values)
    {
        double least = double.MaxValue, most = double.MinValue;
        foreach (double value in values)
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }

        foreach (var (start, period) in Circles)
        {
            if ((least - start) / period is > -0.001 and < 0.03 && (most - start) / period is > 0.97 and < 1.001 && GoesRound(values, period))
            {
                return period;
            }
        }

        return null;
    }

    /// <summary>The size of an unsigned register whose highest values stand for small negative numbers.</summary>
    public static double? RegisterOf(ReadOnlySpan<double> values)
    {
        foreach (double size in Registers)
        {
            if (CrossesZero(values, size))
            {
                return size;
            }
        }

        return null;
    }

    /// <summary>A random walk of n steps has a variance of about n/6 steps' and uncorrelated steps. A drifting sensor's noise makes its steps alternate.</summary>
    public static bool Wanders(ReadOnlySpan<double> values)
    {
        const int Fewest = 100;

        // Over more than this, even prices stay closer to their mean.
        values = values[..Math.Min(values.Length, 1000)];
        double sum = 0, squares = 0, stepSquares = 0, stepProducts = 0, previousStep = 0;
        for (int i = 1; i < values.Length; i++)
        {
            double distance = values[i] - values[0], step = values[i] - values[i - 1];
            (sum, squares) = (sum + distance, squares + (distance * distance));
            (stepSquares, stepProducts, previousStep) = (stepSquares + (step * step), stepProducts + (step * previousStep), step);
        }

        return values.Length >= Fewest && stepSquares > 0 && squares - (sum * sum / values.Length) > values.Length / 50.0 * stepSquares
            && Math.Abs(stepProducts / stepSquares) < 0.25 && !AlternatesBetweenLeaps(values);
    }

    /// <summary>A slow measurement with few digits repeats its value at a third of its readings or more, and a daily or hourly price far less often.</summary>
    public static bool OftenRests(ReadOnlySpan<double> values)
    {
        int rests = 0;
        for (int i = 1; i < values.Length; i++)
        {
            rests += values[i] == values[i - 1] ? 1 : 0;
        }

        return 3 * rests >= values.Length;
    }

    // The leaps of a few changeovers swamp all other steps, so here they are cut down. The steps of pure noise have a correlation of -0.5.
    private static bool AlternatesBetweenLeaps(ReadOnlySpan<double> values)
    {
        double[] steps = new double[values.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = values[i + 1] - values[i];
        }

        double most = 2 * steps.Select(Math.Abs).Order().ElementAt(9 * steps.Length / 10);
        steps = Array.ConvertAll(steps, step => Math.Clamp(step, -most, most));
        return steps.Zip(steps.Skip(1), (step, next) => step * next).Sum() < -0.3 * steps.Sum(step => step * step);
    }

    // A code for no reading is high too, but it is one value, and the series jumps to it from anywhere.
    private static bool CrossesZero(ReadOnlySpan<double> values, double size)
    {
        HashSet<double> negatives = [];
        double largestStep = 1, crossingSteps = 0;
        int crossings = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsInteger(values[i]) || values[i] < 0 || values[i] >= size || Math.Abs(Math.IEEERemainder(values[i], size)) > size / 4)
            {
                return false;
            }

            _ = values[i] > size / 2 && negatives.Add(values[i]);
            double step = i == 0 ? 0 : Math.Abs(values[i] - values[i - 1]);
            if (step > size / 2)
            {
                (crossings, crossingSteps) = (crossings + 1, crossingSteps + size - step);
            }
            else
            {
                largestStep = Math.Max(largestStep, step);
            }
        }

        return negatives.Count > 1 && crossings > 0 && crossingSteps / crossings <= 2 * largestStep && !Counts(values);
    }

    // A machine that stops also jumps from one end to the other, but always to the same value.
    private static bool GoesRound(ReadOnlySpan<double> values, double period)
    {
        const int FewestCrossings = 3;
        HashSet<double> lows = [], highs = [];
        double plain = 0, shortest = 0;
        for (int i = 1; i < values.Length; i++)
        {
            double step = Math.Abs(values[i] - values[i - 1]);
            (plain, shortest) = (plain + (step * step), shortest + Math.Pow(Math.Min(step, period - step), 2));
            if (step > 0.8 * period)
            {
                lows.Add(Math.Min(values[i], values[i - 1]));
                highs.Add(Math.Max(values[i], values[i - 1]));
            }
        }

        return Math.Min(lows.Count, highs.Count) >= FewestCrossings && shortest < 0.45 * plain;
    }
}
