using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Monitors;

/// <summary>
/// Holds back the incidents of a series that is younger than <c>page_for.after</c>, or that was learnt from history, and pages later for those that still last.
/// The detector runs as usual meanwhile, so the series learns all that it would have learnt otherwise.
/// </summary>
internal sealed partial class TrackedSeries
{
    private SeriesAge age;

    public ref SeriesAge Age => ref age;

    /// <summary>Whether nobody has been told of the detector's open incidents.</summary>
    public bool IsWithheld { get; set; }

    public bool IsFromSnapshot { get; set; }

    /// <summary>Set from its start out of a snapshot until its feed has passed the end of that history.</summary>
    public Seam? Seam { get; set; }

    public bool IsYoung => Options.PageAfter is { } after && !age.HasReached(after);

    /// <summary>The incidents that people have been told of, with their present figures.</summary>
    public IEnumerable<ChangeEvent> ToldIncidents => OpenChanges.Where(change => AsTold(change) == change).Append(Silence?.Open).Append(Limits?.Open).OfType<ChangeEvent>();

    /// <summary>Starts to withhold if the series is young. One with an open incident goes on paging, since that incident must get its end.</summary>
    public void WithholdIfYoung()
    {
        // A series without a reading yet may turn out to have times.
        bool mayBeYoung = IsYoung || (Options.PageAfter is not null && age is { Values: 0, Latest: 0 });
        IsWithheld |= mayBeYoung && OpenChanges.Count == 0;
    }

    /// <summary>An event as it is published, or null. While incidents are withheld, each gives a notice when it opens and nothing more.</summary>
    public ChangeEvent? AsTold(ChangeEvent change)
    {
        if (IsLevelOfContrasts(change))
        {
            return null;
        }

        if (!IsWithheld || change.Kind is not (ChangeKind.Variance or ChangeKind.Kurtosis or ChangeKind.Flatline or ChangeKind.Level))
        {
            return change;
        }

        return change.Status switch
        {
            EventStatus.Firing => change with { Status = EventStatus.Notice },
            EventStatus.Notice => change,
            _ => null,
        };
    }

    /// <summary>Stops withholding, and pages for what still lasts as of the value that comes next. No value may be queued.</summary>
    public void TellWithheld(DateTime? time, ICollection<ChangeEvent> changes)
    {
        foreach (var open in OpenChanges.Where(change => AsTold(change) != change).ToList())
        {
            changes.Add(open with { Status = EventStatus.Firing, DetectedIndex = Detector.Status.Count, DetectedTime = time, RatioNow = null, SdNow = null });
        }

        IsWithheld = false;
    }
}
