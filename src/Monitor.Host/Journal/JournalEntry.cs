using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Journal;

/// <summary>An event of a series, or an action. This is a saved format: its fields, and those of its parts, keep their names.</summary>
/// <param name="WrittenAt">By the writer's clock.</param>
internal sealed record JournalEntry(DateTime WrittenAt)
{
    public AlertEvent? Event { get; init; }

    /// <summary>The group of a page, as it was configured then. So a change of <c>groups</c> does not rewrite the past.</summary>
    public SeriesGroup? Group { get; init; }

    public RecordedAction? Action { get; init; }

    /// <summary>Null for anything that an instance would not have written.</summary>
    public static JournalEntry? Parse(ReadOnlySpan<byte> bytes)
    {
        if (InternalJson.Parse<JournalEntry>(bytes) is not { WrittenAt.Year: >= 1970 and < 9999 } entry)
        {
            return null;
        }

        bool isSound = entry.Event is { } alert ? IsSound(alert) && IsSound(entry.Group) : IsSound(entry.Action?.Action);
        return isSound ? entry : null;
    }

    public byte[] ToBytes() => InternalJson.ToBytes(this);

    private static bool IsSound(SeriesGroup? group) => group is null or { Name: not null, AtLeast: >= 2, Within: { Ticks: > 0, TotalDays: < 10_000 } };

    private static bool IsSound(OperatorAction? action) => action is { Monitor: not null, Series: not null } && Enum.IsDefined(action.Kind);

    private static bool IsSound(AlertEvent alert) =>
        alert is { Monitor: not null, Series: not null, Change: { } change, Upset: null }
        && Enum.IsDefined(change.Status) && Enum.IsDefined(change.Kind) && Enum.IsDefined(change.Detector)
        && Enum.IsDefined(change.Direction.GetValueOrDefault()) && Enum.IsDefined(change.Reason.GetValueOrDefault());
}

/// <param name="Action">What was asked for.</param>
/// <param name="Reached">For how many series it was stored.</param>
internal sealed record RecordedAction(OperatorAction Action, int Reached);
