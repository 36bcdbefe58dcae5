using System.Runtime.InteropServices;
using Monitor.Host.Monitors;

namespace Monitor.Host.Commands.Input;

/// <summary>The first values of a series, for <see cref="Advice"/>. The later a series comes in its file the fewer are kept, so that a million series fit in memory.</summary>
internal sealed class FirstValues(int seriesIndex)
{
    private readonly int most = seriesIndex < 256 ? Advice.MostValues : seriesIndex < 16_384 ? 512 : 128;
    private readonly List<double> values = [];

    public ReadOnlySpan<double> Span => CollectionsMarshal.AsSpan(values);

    public void Add(double value)
    {
        if (values.Count < most)
        {
            values.Add(value);
        }
    }
}
