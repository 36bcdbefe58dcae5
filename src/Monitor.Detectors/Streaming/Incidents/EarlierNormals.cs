using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>The standard deviations that a steady series has had as its normal. A return to one of them is no news.</summary>
internal struct EarlierNormals
{
    private double lowest;
    private double highest;
    private bool isConfirmed;

    /// <summary>The factor on the variance of the present normal up to which a change stays among them.</summary>
    public readonly double Familiar(double present, ChangeDirection direction)
    {
        var factor = highest == 0 ? 1 : Math.Max(1, direction == ChangeDirection.Up ? highest / present : present / lowest);
        return factor * factor is var variance and >= PagePolicy.Distinct ? variance : 1;
    }

    /// <summary>Takes a change that has become the normal, by a person's word or by lasting.</summary>
    public void Accept(double before, double after, bool byOperator, bool wasFamiliar)
    {
        isConfirmed |= byOperator;

        // A fault that nobody vouched for has been repaired, and must page if it comes back.
        (lowest, highest) = wasFamiliar && !isConfirmed ? (0, 0)
            : (Math.Min(Math.Min(before, after), highest == 0 ? before : lowest), Math.Max(Math.Max(before, after), highest));
    }

    public void Transfer(StateCodec codec) => (lowest, highest, isConfirmed) = (codec.Pass(lowest), codec.Pass(highest), codec.Flag(isConfirmed));
}
