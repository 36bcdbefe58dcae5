namespace Monitor.Detectors.Streaming.Watching;

/// <summary>Turns the false-alarm setting into run lengths: the values that pass, on average, between false alarms.</summary>
internal static class Budget
{
    /// <summary>Flatlines take this share; their rule is cautious enough to need little.</summary>
    public const double FlatlineShare = 0.02;

    private const double WithoutTimes = 1e6;

    private static readonly Extent Default = Extent.OfDuration(TimeSpan.FromDays(4 * 365.25));

    /// <summary>The run length of one series whose values are <paramref name="pace"/> ticks apart, or 0 apart if that is unknown.</summary>
    public static double RunLength(DetectionSettings settings, double pace)
    {
        var budget = settings.FalseAlarmEvery ?? Default;
        var values = budget.Count ?? (pace > 0 ? budget.Duration.GetValueOrDefault().Ticks / pace : WithoutTimes);
        return Math.Max(SettingsCheck.SmallestBudget, Math.Min(values, SettingsCheck.LargestBudget) * settings.AcrossSeries);
    }

    /// <summary>A detector's share of the budget: 0 if it is off.</summary>
    public static double Share(DetectionSettings settings, DetectorKinds detector)
    {
        var all = Weight(settings, DetectorKinds.Ratio) + Weight(settings, DetectorKinds.Blockwise) + Weight(settings, DetectorKinds.Sequential);
        return (1 - FlatlineShare) * Weight(settings, detector) / all;
    }

    // The quickest detector gets most. On returns that is the ratio, the only one that sees past the volatility forecast.
    private static double Weight(DetectionSettings settings, DetectorKinds detector) => (settings.Detectors & detector, settings.Profile) switch
    {
        (DetectorKinds.None, _) => 0,
        (DetectorKinds.Sequential, Profile.Process) or (DetectorKinds.Ratio, Profile.Returns) => 18,
        (DetectorKinds.Sequential, Profile.Returns) => 12,
        _ => 1,
    };
}
