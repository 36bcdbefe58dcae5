using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors.Quality;

/// <summary>One side of Page's cumulative sum, with the subgroups that it has taken since it last stood at zero.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Sum">The cumulative sum.</param>
/// <param name="Count">How many subgroups there are.</param>
/// <param name="Parts">How many parts they have.</param>
/// <param name="Mean">The mean of their means.</param>
internal readonly record struct Run(Subgroup First, double Sum, long Count, long Parts, double Mean)
{
    public static Run Restore(BinaryReader reader) => new(Subgroups.Read(reader), reader.ReadDouble(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble());

    public Run With(Subgroup next, double step) =>
        new(Count == 0 ? next : First, Sum + step, Count + 1, Parts + next.Size, Mean + ((next.Mean - Mean) / (Count + 1)));

    public void Save(BinaryWriter writer)
    {
        Subgroups.Write(writer, First);
        writer.Write(Sum);
        writer.Write(Count);
        writer.Write(Parts);
        writer.Write(Mean);
    }
}
