using Monitor.Host.Monitors.Quality;
using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Monitors;

/// <summary>The <see cref="SavedSections"/> of a series.</summary>
internal sealed partial class TrackedSeries
{
    private const string AgeSection = "age";
    private const string LifeSection = "life";
    private const string SeamSection = "seam";
    private const string GateSection = "gate";
    private const string IntervalSection = "interval";
    private const string LimitsSection = "limits";
    private const string SubgroupsSection = "subgroups";

    private static void WriteIfPresent<T>(BinaryWriter writer, string section, T? content, Action<BinaryWriter, T> write)
        where T : class
    {
        if (content is not null)
        {
            writer.WriteSection(section, content, write);
        }
    }

    private void WriteSections(BinaryWriter writer)
    {
        writer.WriteSection(AgeSection, this, static (writer, series) =>
        {
            series.Age.Save(writer);
            writer.Write(series.IsWithheld);
            writer.Write(series.IsFromSnapshot);
        });
        writer.WriteSection(LifeSection, Life, static (writer, life) => life.Save(writer));
        WriteIfPresent(writer, SeamSection, Seam, static (writer, seam) => seam.Save(writer));
        WriteIfPresent(writer, GateSection, Gate, static (writer, gate) => gate.Save(writer));
        WriteIfPresent(writer, IntervalSection, Sampler, static (writer, sampler) => sampler.SaveSection(writer));
        WriteIfPresent(writer, LimitsSection, Limits, static (writer, limits) => limits.Save(writer));
        WriteIfPresent(writer, SubgroupsSection, Subgroups, static (writer, subgroups) => subgroups.Save(writer));
    }

    private void ReadSection(string section, BinaryReader reader)
    {
        switch (section)
        {
            case AgeSection:
                (Age, IsWithheld, IsFromSnapshot) = (SeriesAge.Restore(reader), reader.ReadBoolean(), reader.ReadBoolean());
                break;
            case LifeSection:
                Life = LifeHistory.Restore(reader);
                break;
            case SeamSection:
                Seam = Seam.Restore(reader);
                break;
            case GateSection:
                Gate?.Restore(reader);
                break;
            case IntervalSection:
                Sampler?.RestoreSection(reader);
                break;
            case LimitsSection:
                // Even where the limits have been taken away, an open incident must get its end.
                (Limits ??= new LimitWatch(this)).Restore(reader);
                break;
            case SubgroupsSection:
                Subgroups?.Restore(reader);
                break;
        }
    }
}
