using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>Reads a monitor's detection settings.</summary>
internal static class DetectionReader
{
    private const long SmallestBudget = 100;
    private const long LargestBudget = 1_000_000_000_000;

    public static DetectionSettings Read(Section monitor)
    {
        var settings = new DetectionSettings();
        settings = With(settings, monitor["transform"], value => settings with { Transform = value.Choice<Transform>() });
        settings = With(settings, monitor["profile"], value => settings with { Profile = value.Choice<Profile>() });
        settings = With(settings, monitor["timezone"], value => settings with { TimeZone = value.TimeZone() });
        settings = With(settings, monitor["season"], value => settings with { Season = value.CountOrDuration(2, int.MaxValue) });
        settings = With(settings, monitor["across_series"], value => settings with { AcrossSeries = value.Whole(1, 1_000_000_000) });
        settings = With(settings, monitor["detectors"], value => settings with
        {
            Detectors = value.Choices(DetectorKinds.Ratio, DetectorKinds.Blockwise, DetectorKinds.Sequential).Aggregate((all, one) => all | one),
        });
        settings = With(settings, monitor["blockwise"], value => settings with { Blockwise = ReadBlockwise(value.Section(), settings.Blockwise) });
        return ReadOverridable(monitor, settings);
    }

    /// <summary>The settings that may differ from series to series, since they leave the meaning of saved state alone.</summary>
    public static DetectionSettings ReadOverridable(Section section, DetectionSettings settings)
    {
        settings = With(settings, section["false_alarm_every"], value => settings with { FalseAlarmEvery = value.CountOrDuration(SmallestBudget, LargestBudget) });
        settings = With(settings, section["accept_after"], value => settings with { AcceptAfter = value.CountOrDuration(1, LargestBudget) });
        return With(settings, section["page_for"], value => settings with { Paging = ReadPaging(value.Section(), settings.Paging) });
    }

    private static BlockwiseSettings ReadBlockwise(Section blockwise, BlockwiseSettings defaults) => defaults with
    {
        History = blockwise["history"]?.Whole(1, int.MaxValue) ?? defaults.History,
        Blocks = blockwise["blocks"]?.Whole(1, int.MaxValue) ?? defaults.Blocks,
        Every = blockwise["every"]?.Whole(1, int.MaxValue) ?? defaults.Every,
        Statistic = blockwise["statistic"]?.Choice<Detectors.Retrospective.BlockStatistic>() ?? defaults.Statistic,
    };

    private static PagingRule ReadPaging(Section pageFor, PagingRule inherited) => new()
    {
        Kinds = pageFor["kinds"]?.Choices(ChangeKind.Variance, ChangeKind.Kurtosis, ChangeKind.Flatline) ?? inherited.Kinds,
        Directions = pageFor["directions"]?.Choices(ChangeDirection.Up, ChangeDirection.Down) ?? inherited.Directions,
        MinRatio = pageFor["min_ratio"]?.Number(min: 1) ?? inherited.MinRatio,
    };

    // The library judges each step, so that its complaint gets the line of the setting that caused it.
    private static DetectionSettings With(DetectionSettings settings, Setting? setting, Func<Setting, DetectionSettings> change)
    {
        if (setting is null)
        {
            return settings;
        }

        try
        {
            var changed = change(setting);
            changed.Validate();
            return changed;
        }
        catch (ArgumentException error)
        {
            throw setting.Error(error.Message);
        }
    }
}
