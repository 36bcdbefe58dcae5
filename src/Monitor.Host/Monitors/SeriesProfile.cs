using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>The choices of the setting <c>profile</c>.</summary>
internal enum SeriesProfile
{
    Process,
    Returns,
    Quality,
}

internal static class SeriesProfiles
{
    private static readonly DetectionSettings Defaults = new();

    /// <summary>On a production line a fault that comes again is no habit, so <c>quality</c> has no long memory. Written settings stay as they are.</summary>
    public static SeriesOptions Under(this SeriesOptions series, SeriesProfile profile)
    {
        bool isQuality = profile == SeriesProfile.Quality;
        var detectors = isQuality ? Defaults.Detectors & ~DetectorKinds.Memory : Defaults.Detectors;
        var kinds = isQuality ? [.. Defaults.Paging.Kinds, ChangeKind.Level] : Defaults.Paging.Kinds;
        return series with
        {
            IsQuality = isQuality,
            Detection = series.Detection with
            {
                Profile = profile == SeriesProfile.Returns ? Profile.Returns : Profile.Process,
                Detectors = series.SetsDetectors ? series.Detection.Detectors : detectors,
                Paging = series.SetsKinds ? series.Detection.Paging : series.Detection.Paging with { Kinds = kinds },
            },
        };
    }
}
