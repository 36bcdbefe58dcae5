using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Regimes;

/// <summary>Cuts the retained values into stretches. Values before the first stretch belong to no regime. Only <see cref="CurrentRegime"/> holds one.</summary>
internal sealed class Segmentation
{
    public const int MostStretches = 24;

    private readonly List<Stretch> stretches = [];
    private long regimesSoFar;

    public ReadOnlySpan<Stretch> Stretches => CollectionsMarshal.AsSpan(stretches);

    /// <summary>The regime that new values are compared with.</summary>
    public long Regime { get; private set; }

    /// <summary>The index since which the regime has held.</summary>
    public long Since { get; private set; }

    public bool IsEmpty => stretches.Count == 0;

    public long LatestStart => stretches[^1].Start;

    /// <summary>The index at which the level set out for that of the latest stretch.</summary>
    public long LatestMove => stretches is [.., { Regime: Stretch.Ignored } passage, _] ? passage.Start : LatestStart;

    public int ChangesSince(long index)
    {
        var counted = stretches.Where(stretch => stretch.Regime != Stretch.Ignored).ToList();
        return counted.Zip(counted.Skip(1)).Count(pair => pair.Second.Start > index && pair.Second.Regime != pair.First.Regime);
    }

    public void Clear() => stretches.Clear();

    /// <summary>Forgets everything before the index.</summary>
    public void Restart(long start)
    {
        stretches.Clear();
        (Regime, Since) = (++regimesSoFar, start);
        stretches.Add(new Stretch(start, Regime));
    }

    /// <summary>Forgets the oldest stretches if need be, so that the next cut cannot push out the values that it was based on.</summary>
    public void MakeRoom() => stretches.RemoveRange(0, Math.Max(0, stretches.Count + 2 - MostStretches));

    public void BeginRegime(long start) => Resume(start, ++regimesSoFar);

    /// <summary>Gives the values from the index on to a regime.</summary>
    public void Resume(long start, long regime)
    {
        Assign(start, regime);
        (Regime, Since) = (regime, start);
    }

    public void Ignore(long start) => Assign(start, Stretch.Ignored);

    /// <summary>Ends an ignored stretch at the latest value.</summary>
    public void Continue(long start) => Insert(stretches.Count, new Stretch(start, Regime));

    /// <summary>Lets the level differ from <paramref name="settled"/> on, and ignores the values on the way there.</summary>
    public void Move(long start, long settled)
    {
        Split(settled);
        Assign(start, Stretch.Ignored, settled);
        for (var i = stretches.Count - 1; i > 0; i--)
        {
            if (stretches[i].Regime == Stretch.Ignored && stretches[i - 1].Regime == Stretch.Ignored)
            {
                stretches.RemoveAt(i);
            }
        }
    }

    /// <summary>Takes back a move of the level at the index, so that the values on both sides share one again.</summary>
    public void Join(long start)
    {
        var at = stretches.FindLastIndex(stretch => stretch.Start == start);
        if (at > 0 && stretches[at - 1].Regime == stretches[at].Regime)
        {
            stretches.RemoveAt(at);
        }
    }

    public void Transfer(StateCodec codec)
    {
        (regimesSoFar, Regime, Since) = (codec.Pass(regimesSoFar), codec.Pass(Regime), codec.Pass(Since));
        CollectionsMarshal.SetCount(stretches, codec.Length(stretches.Count, MostStretches));
        foreach (ref var stretch in CollectionsMarshal.AsSpan(stretches))
        {
            stretch = new Stretch(codec.Pass(stretch.Start), codec.Pass(stretch.Regime));
        }
    }

    private void Split(long start)
    {
        var before = stretches.FindLastIndex(stretch => stretch.Start <= start);
        if (before >= 0 && stretches[before].Start < start)
        {
            Insert(before + 1, stretches[before] with { Start = start });
        }
    }

    private void Assign(long start, long regime, long end = long.MaxValue)
    {
        Split(start);
        for (var i = 0; i < stretches.Count; i++)
        {
            if (stretches[i].Start >= start && stretches[i].Start < end && stretches[i].Regime != Stretch.Ignored)
            {
                stretches[i] = stretches[i] with { Regime = regime };
            }
        }
    }

    private void Insert(int position, Stretch stretch)
    {
        stretches.Insert(position, stretch);
        if (stretches.Count > MostStretches)
        {
            stretches.RemoveAt(0);
        }
    }
}
