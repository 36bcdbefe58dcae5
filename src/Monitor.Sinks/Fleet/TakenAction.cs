namespace Monitor.Sinks.Fleet;

internal enum ActionKind
{
    Accept,
    Mute,
    Unmute,
    Reset,
}

/// <summary>An entry in a series' log of actions. Its times are the clock's.</summary>
/// <param name="Kind">What was done.</param>
/// <param name="Time">When it was asked for.</param>
/// <param name="Until">The end of a mute.</param>
/// <param name="Comment">The user's text, which may be empty.</param>
/// <param name="Epoch">How often the partition's offsets had gone back.</param>
/// <param name="Offset">The first record that it held for.</param>
internal sealed record TakenAction(ActionKind Kind, DateTime Time, DateTime? Until, string Comment, int Epoch, long Offset);
