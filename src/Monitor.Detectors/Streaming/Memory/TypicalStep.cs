using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The mean step of the blocks that have shared a context.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 2)]
internal struct TypicalStep
{
    // Fewer blocks say too little, and older ones than the most fade.
    private const int Fewest = 12;
    private const int Most = 1024;

    private float mean;
    private ushort count;

    public readonly int Count => count;

    public readonly bool IsKnown => count >= Fewest && mean > 0;

    public readonly float Mean => mean;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(float step)
    {
        count = (ushort)Math.Min(Most, count + 1);
        mean += (step - mean) / count;
    }

    public void Merge(TypicalStep other)
    {
        mean += (other.mean - mean) * other.count / (count + other.count);
        count = (ushort)Math.Min(Most, count + other.count);
    }
}
