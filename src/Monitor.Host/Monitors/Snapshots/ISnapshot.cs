namespace Monitor.Host.Monitors.Snapshots;

/// <summary>Saved series by their names, from which a table starts those that it has no state for.</summary>
internal interface ISnapshot
{
    /// <summary>Tells one snapshot's content from another's.</summary>
    ulong Id { get; }

    IReadOnlyCollection<string> Names { get; }

    bool Contains(string series);

    /// <exception cref="IOException">The series can no longer be read.</exception>
    SavedSeries? Find(string series);
}
