namespace Monitor.Host.Page.Plots;

/// <summary>An axis that several series share: in ticks of time, or in values where they have no times.</summary>
internal sealed record TimeAxis(long From, long To, bool IsTime)
{
    /// <summary>About one for every two pixels.</summary>
    public const int Columns = 400;

    public IReadOnlyList<Tick> Ticks => IsTime ? TimeTicks.Between(From, To) : TimeTicks.ByIndex(From, To);

    public double ShareAt(long at) => Math.Clamp((at - From) / (double)Math.Max(1, To - From), 0, 1);

    public int ColumnAt(long at) => Math.Min((int)(ShareAt(at) * Columns), Columns - 1);

    /// <summary>Null for a place without a time on an axis of times.</summary>
    public int? ColumnAt(DateTime? time, long index) => !IsTime ? ColumnAt(index) : time is { } known ? ColumnAt(known.Ticks) : null;
}
