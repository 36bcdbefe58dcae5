namespace Monitor.Host.State;

/// <summary>The names in a record of the state topic.</summary>
internal static class StateRecord
{
    public const string ManifestKey = "manifest";

    /// <summary>Tells a checkpoint's records from those of other partitions, and of a former owner that still writes.</summary>
    public const string CheckpointHeader = "checkpoint";

    /// <summary>Grows with each owner of the partition.</summary>
    public const string GenerationHeader = "generation";

    /// <summary>Where the chunks lie: the offsets at which the whole state and each increment begin and end.</summary>
    public const string PiecesHeader = "pieces";

    /// <summary>In its place up to format 2.</summary>
    public const string FirstOffsetHeader = "first.offset";
    public const string ChunksHeader = "chunks";
}
