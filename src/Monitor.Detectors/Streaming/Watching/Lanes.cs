using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>One number for each alternative, in three vectors.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct Lanes
{
    public Vector256<float> First;
    public Vector256<float> Second;
    public Vector256<float> Third;

    public static Lanes Of(Func<int, double> valueOf)
    {
        Lanes lanes = default;
        for (var lane = 0; lane < Alternatives.Count; lane++)
        {
            lanes.AsSpan()[lane] = (float)valueOf(lane);
        }

        return lanes;
    }

    [UnscopedRef]
    public Span<float> AsSpan() => MemoryMarshal.Cast<Lanes, float>(new Span<Lanes>(ref this));
}
