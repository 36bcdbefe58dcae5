using System.Globalization;
using System.Runtime.InteropServices;
using Monitor.Host.Files;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Quality;

namespace Monitor.Host.Commands.Input;

/// <summary>The first values of a series, for <see cref="Advice"/>. The later a series comes in its file the fewer are kept, so that a million series fit in memory.</summary>
internal sealed class FirstValues(int seriesIndex)
{
    private readonly int most = seriesIndex < 256 ? Advice.MostValues : seriesIndex < 16_384 ? 512 : 128;
    private readonly int mostTimes = seriesIndex < 16_384 ? SubgroupSigns.MostTimes : 0;
    private readonly List<double> values = [];
    private readonly List<long> ticks = [];

    public void Add(double value, long time)
    {
        if (values.Count < most)
        {
            values.Add(value);
        }

        if (ticks.Count < mostTimes && time != 0)
        {
            ticks.Add(time);
        }
    }

    /// <summary>Null where nothing calls for a setting.</summary>
    public Advice? Advise(string name, SeriesFile file)
    {
        var advice = Advice.For(CollectionsMarshal.AsSpan(values), name, file.HoldsPrices);
        if (file.HoldsPrices || advice is { Wrap: not null } or { Transform: "rate" })
        {
            return advice;
        }

        if (SubgroupSigns.In(ticks) is { } subgroup)
        {
            return Advice.ForSubgroups(subgroup, "the values come a few at a time, as parts that are measured in subgroups do", advice);
        }

        return file.Subgroups is var (column, size)
            ? Advice.ForSubgroups(size.ToString(CultureInfo.InvariantCulture), $"{column} numbers subgroups of {size} parts", advice)
            : advice;
    }
}
