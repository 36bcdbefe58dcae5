using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// How far one gauge has read, and where it typically does, in logarithmic ticks. A reading enters late, so that a change does not raise
/// its own bar. One from an incident is held back until a second incident reaches it too, since once is no habit.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 2)]
internal struct UsualRange()
{
    private const int MostAveraged = 4096;

    // A series at rest reads as low as numbers go.
    private const int Deepest = 4 * LogScale.TicksPerOctave;

    private float typical;
    private float scatter;
    private ushort entered;
    private short top = LogScale.None;
    private short newest = LogScale.None;
    private short older = LogScale.None;
    private short oldest = LogScale.None;
    private short ofIncident = LogScale.None;
    private short ofEarlierIncidents = LogScale.None;
    private short ofEpoch = LogScale.None;
    private short beforeAcceptance = LogScale.None;

    /// <summary>The highest reading that counts as usual.</summary>
    public readonly int Top => top;

    public readonly double Typical => typical;

    /// <summary>How far the top lies above a typical reading. As in peaks-over-threshold methods (Siffer and others, 2017), it tells how far the next record may go.</summary>
    public readonly double Width => top - typical;

    /// <summary>The mean distance of the readings from the typical one.</summary>
    public readonly double Scatter => scatter;

    /// <summary>How many readings have entered, up to 65,535.</summary>
    public readonly int Entered => entered;

    /// <summary>Whether the top rests on trouble that only time has accepted.</summary>
    public readonly bool IsProvisional => beforeAcceptance != LogScale.None;

    /// <summary>Takes a reading that waits three stages to enter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int reading)
    {
        // The larger of the two, without a branch that would go each way by turns.
        var rise = reading - newest;
        newest = (short)(newest + (rise & ~(rise >> 31)));
    }

    public void AddFromIncident(int reading)
    {
        ofIncident = (short)Math.Max(ofIncident, reading);
        Raise(Math.Min(reading, ofEarlierIncidents));
    }

    /// <summary>Makes a reading usual at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Raise(int reading) => (top, ofEpoch) = ((short)Math.Max(top, reading), (short)Math.Max(ofEpoch, reading));

    /// <summary>Moves the waiting readings on by a stage.</summary>
    public void Advance()
    {
        var due = oldest;
        (oldest, older, newest) = (older, newest, LogScale.None);
        if (due == LogScale.None)
        {
            return;
        }

        Raise(due);
        entered = (ushort)Math.Min(ushort.MaxValue, entered + 1);
        var (distance, count) = (Math.Max(due, top - Deepest) - typical, Math.Min((int)entered, MostAveraged));
        typical += distance / count;
        scatter += count > 1 ? (Math.Abs(distance) - scatter) / (count - 1) : 0;
    }

    /// <summary>Takes the high readings that still wait for the onset of a new incident.</summary>
    public void BeginIncident()
    {
        (ofEarlierIncidents, ofIncident) = (Math.Max(ofEarlierIncidents, ofIncident), LogScale.None);
        (oldest, older, newest) = (HoldBack(oldest), HoldBack(older), HoldBack(newest));
    }

    /// <summary>Makes the latest incident a habit, which a repair can undo if it is provisional.</summary>
    public void Accept(bool isProvisional)
    {
        beforeAcceptance = isProvisional && beforeAcceptance == LogScale.None ? top : beforeAcceptance;
        Raise(ofIncident);
        ofIncident = LogScale.None;
    }

    /// <summary>Whether a reading is clearly beyond the range from before a provisional acceptance.</summary>
    public readonly bool IsOfProvisional(int reading) => beforeAcceptance != LogScale.None && reading > beforeAcceptance + (Math.Max(top - beforeAcceptance, LogScale.TicksPerOctave) / 4);

    public void Confirm() => beforeAcceptance = LogScale.None;

    /// <summary>Makes what was accepted provisionally an incident like any other.</summary>
    public void Revoke()
    {
        if (beforeAcceptance != LogScale.None)
        {
            (ofIncident, top, ofEpoch) = (Math.Max(ofIncident, top), Math.Min(top, beforeAcceptance), Math.Min(ofEpoch, beforeAcceptance));
            (oldest, older, newest, beforeAcceptance) = (HoldBack(oldest), HoldBack(older), HoldBack(newest), LogScale.None);
        }
    }

    /// <summary>Brings what it remembers halfway down to the highest reading since the last call.</summary>
    public void Fade()
    {
        if (ofEpoch != LogScale.None)
        {
            (top, ofEarlierIncidents, ofIncident) = (Halfway(top), Halfway(ofEarlierIncidents), Halfway(ofIncident));
            ofEpoch = LogScale.None;
        }
    }

    private short HoldBack(short reading)
    {
        var isNew = entered > 0 && reading > top;
        ofIncident = isNew ? Math.Max(ofIncident, reading) : ofIncident;
        return isNew ? LogScale.None : reading;
    }

    private readonly short Halfway(short peak) => peak > ofEpoch ? (short)((peak + ofEpoch) / 2) : peak;
}
