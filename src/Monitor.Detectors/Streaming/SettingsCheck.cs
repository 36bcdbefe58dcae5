using System.Diagnostics.CodeAnalysis;

namespace Monitor.Detectors.Streaming;

/// <summary>The valid range of each setting.</summary>
internal static class SettingsCheck
{
    public const double SmallestBudget = 100;
    public const double LargestBudget = 1e12;

    private const DetectorKinds AllDetectors = DetectorKinds.Ratio | DetectorKinds.Blockwise | DetectorKinds.Sequential | DetectorKinds.Memory;

    public static void Validate(DetectionSettings settings)
    {
        Require(Enum.IsDefined(settings.Transform), "transform must be none, diff, log-return or rate");
        Require(settings.Wrap is null or (> 0 and <= double.MaxValue), "wrap must be above 0");
        Require(settings.Wrap is null || settings.Transform != Transform.LogReturn, "wrap does not go with log returns");
        Require(Enum.IsDefined(settings.Profile), "profile must be process or returns");
        Require(
            settings.FalseAlarmEvery is null or { Duration: not null } or { Count: >= (long)SmallestBudget and <= (long)LargestBudget },
            "false_alarm_every must be a duration, or a count from 100 to 1e12");
        Require(settings.AcrossSeries >= 1, "across_series must be at least 1");
        Require(settings.AcceptAfter is { Duration: not null } or { Count: not null }, "accept_after must be a count or a duration");
        Require(
            settings.Season is null or { Count: >= 2 and <= int.MaxValue } || settings.Season.Value.Duration >= TimeSpan.FromSeconds(1),
            "season must be a count from 2 to 2e9, or a duration of at least a second");
        Require(settings.TimeZone is not null, "timezone must be set");
        Require(
            settings.Detectors != DetectorKinds.None && (settings.Detectors & ~AllDetectors) == 0,
            "detectors must name at least one of ratio, blockwise, sequential and memory");
        Validate(settings.Paging);
        Validate(settings.Blockwise);
    }

    private static void Validate(PagingRule? paging)
    {
        Require(paging is { Kinds: not null, Directions: not null }, "the paging rule must list its kinds and directions");
        Require(paging.MinRatio >= 1 && double.IsFinite(paging.MinRatio), "the smallest ratio that pages must be at least 1");
        Require(paging.Lasting is null or { Duration: not null } or { Count: not null }, "how long a change must last is a count or a duration");
        Require(paging.MinSd is null or (> 0 and <= double.MaxValue), "the smallest standard deviation that pages must be above 0");
    }

    private static void Validate(BlockwiseSettings? blockwise)
    {
        Require(blockwise is { History: >= 100 and <= 2000 }, "the blockwise history must be from 100 to 2000 values");
        Require(blockwise.Blocks is >= 2 and <= 40, "the blockwise test needs 2 to 40 blocks");
        Require(blockwise.History / blockwise.Blocks >= 16, "the blockwise history must give each block at least 16 values");
        Require(blockwise.Every >= 16 && blockwise.Every <= blockwise.History, "the blockwise period must be from 16 values to the length of its history");
        Require(Enum.IsDefined(blockwise.Statistic), "the blockwise statistic must be fourier, gini, log, cf or max");
    }

    private static void Require([DoesNotReturnIf(false)] bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }
}
