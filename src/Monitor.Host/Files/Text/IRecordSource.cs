namespace Monitor.Host.Files.Text;

/// <summary>Records in UTF-8, one after the other.</summary>
internal interface IRecordSource : IDisposable
{
    /// <summary>Where the record last given begins.</summary>
    long Line { get; }

    /// <summary>The record lasts until the next call.</summary>
    bool TryRead(out ReadOnlySpan<byte> record);
}
