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
    public static JournalEntry? Parse(ReadOnlySpan<byte> bytes) => InternalJson.Parse<JournalEntry>(bytes) is { IsSound: true } entry ? entry : null;

    private bool IsSound =>
        (Event is { Monitor: not null, Series: not null, Change: not null, Upset: null } && HasKnownCodes(Event) && Group is null or { Name: not null, AtLeast: >= 2, Within.Ticks: > 0 and < long.MaxValue / 4 })
        || (Event is null && Action is { Action: { Monitor: not null, Series: not null } action } && Enum.IsDefined(action.Kind));

    public byte[] ToBytes() => InternalJson.ToBytes(this);

    private static bool HasKnownCodes(AlertEvent alert) =>
        Enum.IsDefined(alert.Change.Status) && Enum.IsDefined(alert.Change.Kind) && Enum.IsDefined(alert.Change.Detector)
        && Enum.IsDefined(alert.Change.Direction.GetValueOrDefault()) && Enum.IsDefined(alert.Change.Reason.GetValueOrDefault());
}

/// <param name="Action">What was asked for.</param>
/// <param name="Reached">For how many series it was stored.</param>
internal sealed record RecordedAction(OperatorAction Action, int Reached);
