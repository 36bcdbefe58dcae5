using CsCheck;
using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>A series in which much happens, under any settings, for property tests.</summary>
internal sealed record Eventful(DetectionSettings Settings, double[] Values, DateTime?[] Times)
{
    private static readonly Source[] Noises =
    [
        Sources.Normal, Sources.Normal, Sources.Student(3), Sources.Exponential, Sources.Garch, Sources.Spiky, Sources.Poisson(0.1), Sources.Normal.RoundedTo(0.25),
        Sources.Normal.HeldFor(5), Sources.Normal.Autoregressive(0.95), Sources.Normal.Autoregressive(1.5, -0.8), Sources.Wave(40, 1),
        Sources.Curve(index => index), Sources.Curve(index => index % 2), Sources.Curve(_ => 1),
    ];

    private static readonly Gen<double[]> Stretch = Gen.Select(
        Gen.OneOf(Noises),
        Gen.Frequency((3, Gen.Int[1, 60]), (6, Gen.Int[60, 700]), (1, Gen.Int[2000, 2600])),
        Gen.Frequency((12, Gen.OneOf(1, 1, 1, 0.3, 3, 20)), (1, Gen.OneOf(1e-320, 1e-150, 1e150, 1e308))),
        Gen.OneOf(0, 0, 0, 8, 1e6),
        Gen.Int[0, 9999],
        (noise, length, scale, level, seed) => Feed.Draw(noise.Select((value, _) => level + (scale * value)), length, seed));

    private static readonly Gen<BlockwiseSettings> Blockwise = Gen.OneOf(
        new BlockwiseSettings(), new BlockwiseSettings { History = 100, Blocks = 2, Every = 16, Statistic = Detectors.Retrospective.BlockStatistic.Gini });

    private static readonly Gen<DetectionSettings> AnySettings = Gen.Select(
        Gen.Select(Gen.OneOf(Transform.None, Transform.None, Transform.None, Transform.Diff, Transform.LogReturn, Transform.Rate), Gen.Enum<Profile>()),
        Gen.OneOf<Extent?>(null, Extent.OfCount(100), Extent.OfCount(10_000), Extent.OfCount(1_000_000_000_000), Extent.OfDuration(TimeSpan.FromDays(1))),
        Gen.OneOf(Extent.OfCount(2000), Extent.OfCount(1), Extent.OfCount(300), Extent.OfCount(100_000), Extent.OfDuration(TimeSpan.FromHours(5))),
        Gen.OneOf<Extent?>(null, null, null, Extent.OfCount(2), Extent.OfCount(70), Extent.OfDuration(TimeSpan.FromHours(1))),
        Gen.OneOf(15, 15, 15, 15, 7, 1, 2, 4, 8),
        Gen.OneOf(new PagingRule(), new PagingRule(), new PagingRule { MinRatio = 5 }, new PagingRule { Kinds = [ChangeKind.Variance], Directions = [ChangeDirection.Up] },
            new PagingRule { Kinds = Enum.GetValues<ChangeKind>() }, new PagingRule { Kinds = Enum.GetValues<ChangeKind>(), Lasting = Extent.OfCount(90), MinSd = 2 }),
        Blockwise,
        (kind, budget, accept, season, detectors, paging, blockwise) => new DetectionSettings
        {
            Transform = kind.Item1,
            Profile = kind.Item2,
            FalseAlarmEvery = budget,
            AcceptAfter = accept,
            Season = season,
            Detectors = (DetectorKinds)detectors,
            Paging = paging,
            Blockwise = blockwise,
        });

    private static readonly Gen<Func<int, DateTime?>> Clock = Gen.OneOf<Func<int, DateTime?>>(
        _ => null,
        _ => Feed.Monday,
        index => Feed.Monday.AddMinutes(index),
        index => Feed.Monday.AddMinutes(index + (index / 500 * 4000)).AddTicks(index * 7919L % 100_003),
        index => (index % 97) switch { 5 => null, 11 => DateTime.MaxValue, 40 => DateTime.MinValue, _ => Feed.Monday.AddSeconds(index ^ 3) });

    public static Gen<Eventful> Any { get; } = Gen.Select(AnySettings, Stretch.Array[1, 9], Clock, (settings, stretches, clock) =>
    {
        double[] values = [.. stretches.SelectMany(stretch => stretch)];
        return new Eventful(settings, values, [.. Enumerable.Range(0, values.Length).Select(clock)]);
    });

    /// <summary>Checks a property on seeded series, and names the seed of one that fails it.</summary>
    public static void Check(int count, Action<Eventful, Random> property)
    {
        for (var seed = 0; seed < count; seed++)
        {
            try
            {
                property(Any.Generate(new PCG(1, (ulong)seed), null, out _), new Random(seed));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The property fails for seed {seed}.", failure);
            }
        }
    }

    public List<ChangeEvent> Run(SeriesDetector detector, Range range) => detector.Take(Values[range], Times[range]);
}
