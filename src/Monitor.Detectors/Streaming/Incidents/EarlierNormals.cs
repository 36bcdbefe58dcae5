using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>
/// The standard deviations or the levels that a series has had as its normal. A return to one of them is no news.
/// Those that a person has vouched for stay. Those that only time has accepted go once the series has come back from them.
/// </summary>
internal struct EarlierNormals
{
    private Range? vouched;
    private Range? provisional;

    /// <summary>Whether a finding goes no further than an earlier normal.</summary>
    public readonly bool Hold(Finding finding, in Estimate now) => Holds(vouched, finding, now) || Holds(provisional, finding, now);

    /// <summary>Takes a change that has become the normal, and says whether it is the repair of a fault that nobody vouched for.</summary>
    public bool Accept(Finding finding)
    {
        if (finding.Normals is not var (before, after) || (finding.IsFamiliar && provisional is null))
        {
            return false;
        }

        provisional = finding.IsFamiliar ? null : Range.Of(before, after).With(provisional);
        return finding.IsFamiliar;
    }

    /// <summary>A person vouches for all that has been accepted.</summary>
    public void Confirm() => (vouched, provisional) = (provisional?.With(vouched) ?? vouched, null);

    public void Add(double lowest, double highest) => provisional = Range.Of(lowest, highest);

    public void Transfer(StateCodec codec) => (vouched, provisional) = (codec.Optional(vouched), codec.Optional(provisional));

    private static bool Holds(Range? range, Finding finding, in Estimate now) =>
        range is var (lowest, highest) && finding.Normals is not null && finding.StaysWithin(finding.Direction == ChangeDirection.Up ? highest : lowest, now);

    private readonly record struct Range(double Lowest, double Highest)
    {
        public static Range Of(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));

        public Range With(Range? other) => other is var (lowest, highest) ? new(Math.Min(Lowest, lowest), Math.Max(Highest, highest)) : this;
    }
}
