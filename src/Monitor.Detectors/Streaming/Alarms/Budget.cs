namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>Turns the false-alarm setting into run lengths: the values that pass, on average, between false alarms.</summary>
internal static class Budget
{
    /// <summary>Flatlines take this share; their rule is cautious enough to need little.</summary>
    public const double FlatlineShare = 0.02;

    private const double WithoutTimes = 1e6;

    private static readonly Extent Default = Extent.OfDuration(TimeSpan.FromDays(4 * 365.25));

    /// <summary>The run length of one series whose values are <paramref name="pace"/> ticks apart, or 0 apart if that is unknown.</summary>
    public static double RunLength(DetectionSettings settings, double pace) => RunLength(settings.FalseAlarmEvery ?? Default, settings.AcrossSeries, pace);

    /// <summary>The run length in multiples of the default one.</summary>
    public static double OverDefault(DetectionSettings settings, double pace) =>
        settings.FalseAlarmEvery is null ? settings.AcrossSeries : RunLength(settings, pace) / RunLength(Default, 1, pace);

    private static double RunLength(Extent budget, int series, double pace)
    {
        var values = budget.Count ?? (pace > 0 ? budget.Duration.GetValueOrDefault().Ticks / pace : WithoutTimes);
        return Math.Max(SettingsCheck.SmallestBudget, Math.Min(values, SettingsCheck.LargestBudget) * series);
    }
}
