using Monitor.Detectors.Streaming.Storage;
using static Monitor.Detectors.Streaming.Transforms.CounterRate;

namespace Monitor.Detectors.Streaming.Transforms;

/// <summary>
/// Finds the seconds that a counter's increase really covers, since a reading's stamp may be later than its total.
/// A device may refresh its total less often than it is polled, and a queue may be stamped as it arrives.
/// The stamps are believed unless another span brings the rate much nearer to the usual one.
/// </summary>
internal struct PollSpans
{
    // This many like readings make a habit, and a counter moves finely if its usual increase is this many times its resolution.
    private const int Many = 8;

    // Two spans are alike while neither is this many times the other.
    private const double Alike = 1.3;

    // The usual seconds between polls, how many polls have kept to them, and the seconds of an outage whose readings may still come.
    private double poll;
    private int regularPolls;
    private double backlog;

    // What has passed since the total last moved.
    private double waited;
    private int polls;

    // How many polls a refresh takes, the share of refreshes that broke that pace, and how many refreshes the totals lag behind the stamps.
    private double pollsPerRefresh;
    private int refreshes;
    private int lastPolls;
    private double irregularShare;
    private bool isIrregular;
    private double lag;

    // The usual logarithm of the rate, its median deviation, and the sizes of the increases.
    private double logRate;
    private double scatter;
    private double usualIncrease;
    private double lastIncrease;
    private double resolution;

    /// <summary>Whether a reading may follow the last one at once and still cover a whole poll.</summary>
    public readonly bool ExpectsBacklog => backlog > poll / 2;

    /// <summary>The seconds that the next increase may cover beyond its own poll.</summary>
    public readonly double Owed => (IsRefreshed ? Math.Min(waited, 2 * pollsPerRefresh * poll) : 0) + (ExpectsBacklog ? poll : 0);

    // The zeros of rare events are true: those come in small numbers, or at no regular pace.
    // The first few increases do not show the resolution yet, so only small whole ones are taken for such events.
    private readonly bool IsRefreshed => !isIrregular && lastIncrease > 0
        && (refreshes < Many / 2 ? !double.IsInteger(lastIncrease) || lastIncrease >= Many : usualIncrease >= Many * resolution);

    /// <summary>The rate of a reading, or NaN where its total has probably not been refreshed yet.</summary>
    public double Rate(double increase, double seconds)
    {
        var size = Math.Abs(increase);
        seconds = Restamp(size, seconds);
        (waited, polls) = (waited + seconds, Math.Min(polls + 1, int.MaxValue - 1));
        if (size == 0)
        {
            return IsRefreshed && polls <= (refreshes < 2 ? Many * Many : (2 * pollsPerRefresh) + 1) ? double.NaN : 0;
        }

        LearnSize(size);
        var span = IsRefreshed ? SpanOf(size) : seconds;
        LearnPace(span);
        LearnRate(Math.Log(size / span));
        Interrupt();
        return increase / span;
    }

    /// <summary>The next increase is measured from the present reading.</summary>
    public void Interrupt() => (waited, polls) = (0, 0);

    public void Transfer(StateCodec codec)
    {
        (poll, regularPolls, backlog, waited, polls) = (codec.Pass(poll), codec.Pass(regularPolls), codec.Pass(backlog), codec.Pass(waited), codec.Pass(polls));
        (pollsPerRefresh, refreshes, lastPolls) = (codec.Pass(pollsPerRefresh), codec.Pass(refreshes), codec.Pass(lastPolls));
        (irregularShare, isIrregular, lag) = (codec.Pass(irregularShare), codec.Flag(isIrregular), codec.Pass(lag));
        (logRate, scatter, usualIncrease) = (codec.Pass(logRate), codec.Pass(scatter), codec.Pass(usualIncrease));
        (lastIncrease, resolution) = (codec.Pass(lastIncrease), codec.Pass(resolution));
    }

    private static bool AreAlike(double one, double other) => one < Alike * other && other < Alike * one;

    /// <summary>Gives each reading of a backlog one usual poll. Its first comes after a long gap with an ordinary increase, and the others follow too soon.</summary>
    private double Restamp(double size, double seconds)
    {
        if (AreAlike(seconds, poll))
        {
            (poll, regularPolls, backlog) = (poll + (UsualGain * (seconds - poll)), Math.Min(regularPolls + 1, Many), 0);
            return seconds;
        }

        var isQueued = seconds < poll
            ? ExpectsBacklog
            : !ExpectsBacklog && regularPolls == Many && (size == 0 || IsMuchNearer(size, waited + poll, waited + seconds));
        if (isQueued)
        {
            backlog += seconds - poll;
            return poll;
        }

        (poll, regularPolls, backlog) = (seconds, 0, 0);
        return seconds;
    }

    private double SpanOf(double size)
    {
        if (refreshes < 2)
        {
            return waited;
        }

        var refresh = pollsPerRefresh * waited / polls;
        var (span, other) = Math.Abs(polls - pollsPerRefresh) < 1 ? (refresh, waited) : (waited, refresh);
        span = !AreAlike(span, other) && IsMuchNearer(size, other, span) ? other : span;

        // A refresh that was missed may be made up for. Without one, only a very steady counter shows plainly that a poll has caught two.
        var isPlainlyTwo = refreshes >= Many && scatter < UsualGain && Distance(size, span + refresh) < Math.Min(Many * scatter, Math.Log(Alike));
        var mayHoldTwo = lag > 0.5 || (lag > -0.5 && isPlainlyTwo);
        span += mayHoldTwo && AreAlike(span, refresh) && IsMuchNearer(size, span + refresh, span) ? refresh : 0;
        lag = Math.Clamp(((1 - UsualGain) * lag) + ((waited - span) / refresh), -1, 1);
        return span;
    }

    private readonly double Distance(double size, double span) => Math.Abs(Math.Log(size / span) - logRate);

    private readonly bool IsMuchNearer(double size, double span, double rival) => 2 * Distance(size, span) < Distance(size, rival);

    private void LearnSize(double size)
    {
        // A far smaller difference between two increases is an error of rounding.
        var difference = Math.Abs(size - lastIncrease);
        var finest = difference > size * UsualGain * UsualGain * UsualGain ? Math.Min(difference, size) : size;
        resolution = resolution > 0 ? Math.Min(resolution, finest) : finest;
        (usualIncrease, lastIncrease) = (usualIncrease + (Math.Max(UsualGain, 1.0 / (refreshes + 1)) * (size - usualIncrease)), size);
    }

    private void LearnPace(double span)
    {
        // The first wait began before the first reading, so it says nothing.
        var gain = 1.0 / Math.Max(1, refreshes);
        var isOff = refreshes >= 2 && Math.Abs(polls - pollsPerRefresh) > 1;
        if (refreshes < 2 || (isOff && Math.Abs(polls - lastPolls) <= 1 && Math.Abs(lastPolls - pollsPerRefresh) > 1))
        {
            pollsPerRefresh = polls;
        }
        else if (!isOff)
        {
            var caught = refreshes < Many ? 1 : Math.Max(1, Math.Round(span * polls / waited / pollsPerRefresh));
            pollsPerRefresh = Math.Max(1, pollsPerRefresh + (gain * (polls - (caught * pollsPerRefresh))));
        }

        irregularShare += gain * ((isOff ? 1 : 0) - irregularShare);
        isIrregular = irregularShare > (isIrregular ? UsualGain : 2 * UsualGain);
        (lastPolls, refreshes) = (polls, (int)Math.Min(refreshes + 1, 1 / (UsualGain * UsualGain)));
    }

    private void LearnRate(double latest)
    {
        if (double.IsFinite(latest))
        {
            var gain = Math.Max(UsualGain, 1.0 / Math.Max(1, refreshes - 1));

            // A step of fixed size towards each deviation settles at their median.
            var deviation = Math.Max(Math.Abs(latest - logRate), UsualGain * UsualGain);
            scatter = refreshes <= 2 || scatter == 0 ? UsualGain / 2 : deviation > scatter ? scatter * (1 + UsualGain) : scatter / (1 + UsualGain);
            logRate += gain * (latest - logRate);
        }
    }
}
