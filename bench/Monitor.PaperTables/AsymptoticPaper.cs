using Monitor.Detectors.Retrospective;

namespace Monitor.PaperTables;

/// <summary>Dehling, Fried and Wornowizki, Table 1.</summary>
internal static class AsymptoticPaper
{
    public static RejectionTable Variance { get; } = new(
        "asymptotic",
        "Dehling, Fried and Wornowizki, Table 1",
        [Noise.Gaussian, Noise.T10, Noise.T5, Noise.Exponential],
        [
            new("none", noise => noise.Scaled((6000, 1))),
            new("1 break", noise => noise.Scaled((3000, 1), (3000, 1.1))),

            // The paper says 1.1, but its rates are those of 1.05.
            new("2 breaks", noise => noise.Scaled((2000, 1), (2000, 1.05), (2000, 1))),
            new("4 breaks", noise => noise.Scaled((1200, 1), (1200, 1.1), (1200, 1), (1200, 1.1), (1200, 1))),
            new("4 uneven", noise => noise.Scaled((1200, 1), (600, 1.1), (1200, 1), (1800, 1.1), (1200, 1))),
        ],
        [
            new(
                "T_asy",
                new BlockwiseTest { Statistic = BlockStatistic.Gini },
                [6.3, 6.3, 4.2, 5.2, 95.6, 82.3, 43.3, 34.5, 30.9, 21.2, 9.6, 9.2, 87.3, 68.3, 32.7, 26.5, 88.3, 68.0, 32.5, 26.5]),
            new(
                "T_perm",
                new BlockwiseTest { Statistic = BlockStatistic.Gini, Calibration = Calibration.Permutation },
                [4.6, 5.1, 5.1, 4.9, 94.3, 80.0, 47.8, 33.2, 25.6, 17.9, 11.1, 9.7, 83.6, 64.2, 36.7, 24.9, 85.1, 63.9, 36.5, 25.2]),
            new(
                "MOSUM",
                new MosumTest { Calibration = Calibration.Asymptotic, Permutations = 50_000 },
                [5.0, 5.4, 6.4, 5.5, 89.6, 72.3, 38.7, 30.9, 35.4, 24.8, 15.3, 12.3, 86.4, 66.9, 35.9, 28.6, 83.4, 63.5, 34.3, 27.9]),
            new(
                "CUSUM",
                new CusumTest { Calibration = Calibration.Asymptotic },
                [4.3, 4.6, 3.7, 3.9, 99.7, 96.7, 71.7, 60.8, 15.6, 11.3, 5.7, 5.7, 10.3, 7.8, 4.4, 4.4, 27.3, 18.7, 9.3, 8.7]),
        ]);
}
