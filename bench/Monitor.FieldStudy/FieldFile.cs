using Monitor.Bench;
using Monitor.Detectors.Streaming;

namespace Monitor.FieldStudy;

/// <summary>What a file's series raised.</summary>
/// <param name="Series">How many they are.</param>
/// <param name="Pages">Their pages for variance or kurtosis, with nothing planted.</param>
/// <param name="Late">Those of the pages in the second half of a series.</param>
/// <param name="OfKurtosis">Those for kurtosis.</param>
/// <param name="OfBlockwise">Those that the blockwise test raised.</param>
/// <param name="Found">The share of each planted change that paged, or NaN where no series is long and lively enough for it.</param>
internal sealed record FileScore(int Series, int Pages, int Late, int OfKurtosis, int OfBlockwise, double[] Found);

/// <summary>The series of one file, and the changes that are planted in them. Each change is tried on a copy of the detector as it stood at the change's start.</summary>
internal sealed class FieldFile
{
    private const int EarliestStart = 3000;
    private const int LatestStart = 20_000;

    private readonly Recording[] series;
    private readonly Planting[] plantings;
    private readonly ILookup<Recording, Trial> trials;

    public FieldFile(string name, Recording[] series, Planting[] plantings, int count, Random random)
    {
        (Name, this.series, this.plantings) = (name, series, plantings);
        var lively = Array.FindAll(series, IsLively);
        trials = plantings
            .SelectMany(planting => Enumerable.Range(0, lively.Length == 0 ? 0 : count).Select(_ => Draw(lively[random.Next(lively.Length)], planting, random)))
            .OrderBy(trial => trial.Start).ToLookup(trial => trial.Recording);
    }

    public string Name { get; }

    public FileScore Score(DetectionSettings settings)
    {
        List<(ChangeEvent Page, bool IsLate)> pages = [];
        List<(Planting Planting, bool IsFound)> outcomes = [];
        foreach (var recording in series)
        {
            var (detector, events, fed) = (new SeriesDetector(settings), new List<ChangeEvent>(), 0);
            foreach (var trial in trials[recording])
            {
                Feed(detector, recording.Values.AsSpan(fed..trial.Start), recording.Times.AsSpan(fed), events);
                fed = trial.Start;
                outcomes.Add((trial.Planting, IsFound(Copy(detector, settings), trial)));
            }

            Feed(detector, recording.Values.AsSpan(fed), recording.Times.AsSpan(fed), events);
            pages.AddRange(events.Where(IsPage).Select(page => (page, 2 * page.DetectedIndex >= recording.Values.Length)));
        }

        double Share(Planting planting) => outcomes.Where(outcome => outcome.Planting == planting).Select(outcome => outcome.IsFound ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();
        return new FileScore(
            series.Length,
            pages.Count,
            pages.Count(page => page.IsLate),
            pages.Count(page => page.Page.Kind == ChangeKind.Kurtosis),
            pages.Count(page => page.Page.Detector == DetectorKinds.Blockwise),
            Array.ConvertAll(plantings, Share));
    }

    private static bool IsPage(ChangeEvent change) => change is { Status: EventStatus.Firing, Kind: ChangeKind.Variance or ChangeKind.Kurtosis };

    /// <summary>Long enough for every change, and moving at more than one value in ten.</summary>
    private static bool IsLively(Recording recording) =>
        recording.Values.Length > EarliestStart + 1500 && recording.Values.Zip(recording.Values.Skip(1)).Count(pair => pair.First != pair.Second) > recording.Values.Length / 10;

    private static Trial Draw(Recording recording, Planting planting, Random random)
    {
        var start = random.Next(EarliestStart, Math.Min(recording.Values.Length, LatestStart) - planting.Within);
        return new Trial(recording, planting, start, planting.Plant(recording.Values, start, planting.Within, random));
    }

    private static bool IsFound(SeriesDetector detector, Trial trial)
    {
        List<ChangeEvent> events = [];
        Feed(detector, trial.Values, trial.Recording.Times.AsSpan(trial.Start), events);
        return events.Exists(change => IsPage(change) && change.Kind == trial.Planting.Kind && change.Direction == ChangeDirection.Up);
    }

    private static void Feed(SeriesDetector detector, ReadOnlySpan<double> values, ReadOnlySpan<DateTime?> times, List<ChangeEvent> events)
    {
        for (var i = 0; i < values.Length; i++)
        {
            detector.Update(values[i], times[i], events);
        }
    }

    private static SeriesDetector Copy(SeriesDetector detector, DetectionSettings settings)
    {
        using var stream = new MemoryStream();
        detector.Save(new BinaryWriter(stream));
        stream.Position = 0;
        return SeriesDetector.Restore(settings, new BinaryReader(stream));
    }

    private sealed record Trial(Recording Recording, Planting Planting, int Start, double[] Values);
}
