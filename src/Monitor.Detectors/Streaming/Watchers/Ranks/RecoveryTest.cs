using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>
/// Finds the end of an episode. It keeps each alternative's likelihood ratio against the old baseline since the start,
/// relative to the highest that any has reached: the episode ended at that peak once all have fallen far below it.
/// That is Page's CUSUM (1954), run for the change back.
/// </summary>
internal struct RecoveryTest
{
    // A change that is still there falls this far behind about once in 10,000 tries.
    private const float Returned = 1e-4f;

    // An alternative that fitted badly can catch up from here, so a change that has only shrunk stays open.
    private const float Floor = Returned / 20;

    private long calm;
    private PerAlternative ratios;
    private long sincePeak;

    /// <summary>For an episode that began at an index, and is over only after <paramref name="calm"/> calm values.</summary>
    public RecoveryTest(long start, long calm)
    {
        this.calm = calm;
        ratios.AsSpan().Fill(1);
        End = start + 1;
    }

    /// <summary>The index of the first value after the episode.</summary>
    public long End { get; private set; }

    /// <summary>Whether the episode is over. Only alternatives whose bit is set can keep it going.</summary>
    public bool Add(long index, RankInterval rank, uint alternatives)
    {
        var lanes = Alternatives.LikelihoodRatios(rank);
        var latest = lanes.AsSpan();
        var own = ratios.AsSpan();
        var highest = 0f;
        for (var i = 0; i < Alternatives.FirstLevel; i++)
        {
            own[i] = (alternatives & (1u << i)) == 0 ? 0 : float.MaxNative(Floor, own[i] * latest[i]);
            highest = float.MaxNative(highest, own[i]);
        }

        if (highest >= 1)
        {
            (End, sincePeak) = (index + 1, -1);
            foreach (ref var ratio in own)
            {
                ratio /= highest;
            }
        }

        return ++sincePeak >= calm && highest <= Returned;
    }

    public void Transfer(StateCodec codec)
    {
        (calm, sincePeak, End) = (codec.Pass(calm), codec.Pass(sincePeak), codec.Pass(End));
        codec.Items(ratios.AsSpan());
    }
}
