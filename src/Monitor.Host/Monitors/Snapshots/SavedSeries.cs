namespace Monitor.Host.Monitors.Snapshots;

/// <summary>One series with all that it needs to go on in any partition of any instance.</summary>
/// <param name="Name">Its name.</param>
/// <param name="StateKey">The <see cref="SeriesOptions.StateKey"/> that it was saved under.</param>
/// <param name="Latest">The ticks of its latest reading's time, or 0.</param>
/// <param name="Format">The format of its state.</param>
/// <param name="State">The series as a checkpoint holds it, and then its mute, its actions and its silence.</param>
internal sealed record SavedSeries(string Name, string StateKey, long Latest, int Format, ArraySegment<byte> State)
{
    /// <summary>It changes nothing in the series, none of whose values may be queued.</summary>
    public static SavedSeries Of(TrackedSeries series)
    {
        using var state = new MemoryStream();
        using var writer = new BinaryWriter(state);
        series.Save(writer);
        ControlCodec.Write(writer, [series]);
        return new SavedSeries(series.Name, series.Options.StateKey, series.Age.Latest, SavedSections.CurrentFormat, state.ToArray());
    }

    public BinaryReader OpenState() => new(new MemoryStream(State.Array!, State.Offset, State.Count));
}
