using System.Globalization;
using Confluent.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.State;

/// <summary>Where a slot's chunks lie in the state topic. Other partitions write between them, and that need not be read.</summary>
/// <param name="Place">The state topic's partition.</param>
/// <param name="Checkpoint">The <see cref="StateRecord.CheckpointHeader"/> that they share.</param>
/// <param name="Pieces">The offsets at which the whole state and each increment begin, and before which they end.</param>
internal sealed record ChunkPlaces(TopicPartition Place, string Checkpoint, IReadOnlyList<(long From, long To)> Pieces)
{
    /// <summary>The offset of the latest manifest; negative if the broker did not tell it.</summary>
    public long ManifestAt { get; init; } = -1;

    /// <summary>Whether the latest piece was begun while a former owner's records could still arrive.</summary>
    public bool IsContested { get; init; }

    public string PiecesText => string.Join(' ', Pieces.Select(piece => string.Create(CultureInfo.InvariantCulture, $"{piece.From}-{piece.To}")));

    /// <summary>The pieces of the manifest at an offset. A damaged one is empty, so that its chunks are missed.</summary>
    public static IEnumerable<(long From, long To)> PiecesOf(Headers manifest, long offset) =>
        manifest.Text(StateRecord.PiecesHeader)?.Split(' ').Select(piece => piece.Split('-') is [var from, var to] ? (Parse(from), Math.Min(offset, Parse(to))) : default)
        ?? [(manifest.Number(StateRecord.FirstOffsetHeader) ?? offset, offset)];

    public bool LieWithin(WatermarkOffsets log) => log.Low <= Pieces[0].From && ManifestAt >= 0 && ManifestAt < log.High;

    private static long Parse(string offset) => long.TryParse(offset, NumberStyles.None, CultureInfo.InvariantCulture, out long parsed) ? parsed : 0;
}
