using MathNet.Numerics;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The maximum-likelihood split when each side has a density proportional to exp(-|x / s|^shape) with its own scale s.
/// Shape 2 is the Gaussian; for kurtosis each side also chooses its shape.
/// </summary>
internal static class LikelihoodLocator
{
    private const double SmallestRelativeMean = 1e-30;

    private static readonly double[] HeavyToLightShapes = [0.5, 0.7, 1, 1.25, 1.5, 1.75, 2, 2.5, 3.5, 6];

    public static int Locate(double[] values, Moment moment)
    {
        double[] shapes = moment switch
        {
            Moment.Kurtosis => HeavyToLightShapes,
            Moment.Fourth => [4],
            _ => [2],
        };
        var count = values.Length;
        double[] head = new double[count + 1], tail = new double[count + 1];
        Array.Fill(head, double.NegativeInfinity);
        Array.Fill(tail, double.NegativeInfinity);
        foreach (var shape in shapes)
        {
            var powers = Array.ConvertAll(values, x => shape == 2 ? x * x : Math.Pow(Math.Abs(x), shape));
            var floor = Math.Max(Sums.Mean(powers) * SmallestRelativeMean, double.Epsilon);
            KeepBetterFits(powers, shape, floor, head);
            Array.Reverse(powers);
            KeepBetterFits(powers, shape, floor, tail);
        }

        return Splits.Best(count, before => head[before] + tail[count - before]);
    }

    /// <summary>Raises best[m] to this shape's log likelihood of the first m values.</summary>
    private static void KeepBetterFits(double[] powers, double shape, double floor, double[] best)
    {
        var constant = Math.Log(shape) - SpecialFunctions.GammaLn(1 / shape) - ((Math.Log(shape) + 1) / shape);
        var sum = 0.0;
        for (var m = 1; m <= powers.Length; m++)
        {
            sum += powers[m - 1];
            best[m] = Math.Max(best[m], m * (constant - (Math.Log(Math.Max(sum / m, floor)) / shape)));
        }
    }
}
