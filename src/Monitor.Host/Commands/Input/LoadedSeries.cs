using System.Runtime.InteropServices;

namespace Monitor.Host.Commands.Input;

/// <summary>A whole series in memory, after the transform.</summary>
internal sealed class LoadedSeries : PreparedSeries
{
    private readonly List<double> values = [];
    private readonly List<long> ticks = [];

    public ReadOnlySpan<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>Reads the file and prints the remarks on it. A series may be short or empty.</summary>
    public static List<LoadedSeries> LoadAll(CommandInput input)
    {
        var all = ReadAll<LoadedSeries>(input);
        input.PrintRemarks();
        return all;
    }

    /// <summary>The time of a value; null where it has none or there is no such value.</summary>
    public DateTime? TimeAt(int index) => index >= 0 && index < ticks.Count && ticks[index] != 0 ? new DateTime(ticks[index], DateTimeKind.Utc) : null;

    protected override void Take(double value, DateTime? time)
    {
        values.Add(value);
        ticks.Add(time?.Ticks ?? 0);
    }
}
