namespace Monitor.Host.Monitors;

/// <summary>The <see cref="SavedSections"/> of a series.</summary>
internal sealed partial class TrackedSeries
{
    private const string FirstTimeSection = "first";

    /// <summary>The time of the first reading since it started or was reset. It is null without times, and for a series from an older format.</summary>
    public DateTime? FirstTime { get; set; }

    private void WriteSections(BinaryWriter writer)
    {
        if (FirstTime is not null)
        {
            writer.WriteSection(FirstTimeSection, FirstTime, EventCodec.WriteTime);
        }
    }

    private void ReadSection(string section, BinaryReader reader)
    {
        switch (section)
        {
            case FirstTimeSection:
                FirstTime = reader.ReadTime();
                break;
        }
    }
}
