using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Monitor.Detectors;

/// <summary>Asks the processor for memory ahead of its use, so that several cache misses overlap. It reads nothing and changes no result.</summary>
internal static class Cache
{
    private const int LineBytes = 64;

    /// <summary>Asks for the line in which the item begins, or for the one that lies <paramref name="line"/> lines further on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref readonly T item, int line = 0)
    {
        // A prefetch cannot fault, so it does no harm if the collector has just moved the item.
        if (Sse.IsSupported)
        {
            Sse.Prefetch0((byte*)Unsafe.AsPointer(in item) + (line * LineBytes));
        }
    }

    /// <summary>Asks for every line of an item of up to 256 bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchAll<T>(ref readonly T item)
    {
        var lines = (Unsafe.SizeOf<T>() + LineBytes - 1) / LineBytes;
        Prefetch(in item);
        Prefetch(in item, 1);
        Prefetch(in item, Math.Min(2, lines));
        Prefetch(in item, Math.Min(3, lines));
        Prefetch(in item, Math.Min(4, lines));
    }
}
