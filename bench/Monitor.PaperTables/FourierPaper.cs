using Monitor.Detectors.Retrospective;

namespace Monitor.PaperTables;

/// <summary>Wornowizki, Fried and Meintanis, Tables 4 and 7.</summary>
internal static class FourierPaper
{
    private static readonly double[] CusumRates = [4.9, 3.5, 3.0, 89.3, 51.1, 31.8, 2.6, 1.9, 1.4, 0.7, 0.7, 0.9, 0.3, 0.7, 0.8];

    public static RejectionTable Variance { get; } = new(
        "variance",
        "Wornowizki, Fried and Meintanis, Table 4: variance",
        [Noise.Gaussian, Noise.T5, Noise.Exponential],
        [
            new("none", noise => noise.Scaled((200, 1))),
            new("1 break", noise => noise.Scaled((100, 1), (100, 1.5))),
            new("2 breaks", noise => noise.Scaled((100, 1), (100, 1.5), (100, 1))),

            // The paper says 1.4 throughout, but its Gaussian rates are those of 1.3.
            new("4 breaks", noise => FourBreaks(noise, noise == Noise.Gaussian ? 1.3 : 1.4)),
            new("4 uneven", noise => noise.Scaled((100, 1), (50, 1.6), (100, 1), (150, 1.2), (100, 1))),
        ],
        [
            new("T_Four", new BlockwiseTest(), [5.2, 5.0, 5.0, 71.0, 47.2, 49.1, 78.5, 50.6, 44.3, 77.7, 70.1, 56.1, 88.9, 56.2, 44.7]),
            new("T_Log", new BlockwiseTest { Statistic = BlockStatistic.Log }, [5.4, 5.1, 5.1, 74.6, 47.4, 41.4, 82.7, 52.3, 41.1, 80.1, 69.7, 53.7, 92.0, 60.8, 46.4]),
            new("Mood", new MoodTest(), [5.3, 5.1, 4.8, 78.4, 65.8, 99.0, 38.1, 29.0, 83.6, 14.6, 20.4, 70.4, 14.6, 12.6, 42.6]),
        ]);

    /// <summary>Columns that the settings stated in the paper do not reproduce. They do not count in the verdict.</summary>
    public static RejectionTable Rivals { get; } = Variance with
    {
        Key = "rivals",
        Title = "Wornowizki, Fried and Meintanis, Table 4: T_cf and CUSUM (not counted)",
        Columns =
        [
            new("T_cf", new BlockwiseTest { Statistic = BlockStatistic.Cf }, [5.0, 5.3, 5.2, 44.1, 35.1, 26.3, 55.2, 42.9, 31.0, 55.6, 64.8, 43.7, 80.8, 65.5, 43.3]),
            new("CUSUM, long-run", new CusumTest { Calibration = Calibration.Asymptotic }, CusumRates),
            new("CUSUM, independent", new CusumTest { Calibration = Calibration.Asymptotic, Scale = CusumScale.Independent }, CusumRates),
        ],
    };

    public static RejectionTable FourthMoment { get; } = new(
        "fourth",
        "Wornowizki, Fried and Meintanis, Table 7: fourth moment",
        [Noise.T10],
        [
            new("none", _ => Noise.Gaussian.Scaled((6000, 1))),
            new("1 break", noise => Alternating(noise, 1)),
            new("2 breaks", noise => Alternating(noise, 2)),
            new("4 breaks", noise => Alternating(noise, 4)),
        ],
        [
            new("T_Four", new BlockwiseTest { Moment = Moment.Fourth }, [4.7, 22.2, 28.1, 65.1]),
            new("T_Log", new BlockwiseTest { Moment = Moment.Fourth, Statistic = BlockStatistic.Log }, [4.6, 22.7, 29.5, 65.7]),
            new("T_Max", new BlockwiseTest { Moment = Moment.Fourth, Statistic = BlockStatistic.Max }, [4.9, 16.0, 22.0, 43.6]),
            new("CUSUM", new CusumTest { Moment = Moment.Fourth, Scale = CusumScale.Gaussian, Calibration = Calibration.Asymptotic }, [5.1, 81.1, 56.6, 56.5]),
        ]);

    private static Stretch[] FourBreaks(Noise noise, double sigma) => noise.Scaled((100, 1), (100, sigma), (100, 1), (100, sigma), (100, 1));

    private static Stretch[] Alternating(Noise heavy, int breaks) =>
        [.. Enumerable.Range(0, breaks + 1).Select(i => new Stretch(3000, 1, i % 2 == 0 ? Noise.Gaussian : heavy))];
}
