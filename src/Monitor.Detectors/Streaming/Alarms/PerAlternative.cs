using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>One number for each alternative, in three vectors.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct PerAlternative
{
    public Vector256<float> First;
    public Vector256<float> Second;
    public Vector256<float> Third;

    public static PerAlternative Of(Func<int, double> valueOf)
    {
        PerAlternative lanes = default;
        for (var lane = 0; lane < Alternatives.Count; lane++)
        {
            lanes.AsSpan()[lane] = (float)valueOf(lane);
        }

        return lanes;
    }

    [UnscopedRef]
    public Span<float> AsSpan() => MemoryMarshal.Cast<PerAlternative, float>(new Span<PerAlternative>(ref this));
}
