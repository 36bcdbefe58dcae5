using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Monitors;

/// <summary>The <see cref="SavedSections"/> of a series.</summary>
internal sealed partial class TrackedSeries
{
    private const string AgeSection = "age";
    private const string LifeSection = "life";
    private const string SeamSection = "seam";

    private void WriteSections(BinaryWriter writer)
    {
        writer.WriteSection(AgeSection, this, static (writer, series) =>
        {
            series.Age.Save(writer);
            writer.Write(series.IsWithheld);
            writer.Write(series.IsFromSnapshot);
        });
        writer.WriteSection(LifeSection, Life, static (writer, life) => life.Save(writer));
        if (Seam is not null)
        {
            writer.WriteSection(SeamSection, Seam, static (writer, seam) => seam.Save(writer));
        }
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
        }
    }
}
