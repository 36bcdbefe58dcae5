using Monitor.Host.Monitors;

namespace Monitor.Host.Partitions;

/// <summary>
/// A partition's actions in its checkpoint. One is saved before it is carried out, so whoever loads that checkpoint carries it out at the same offset
/// and raises the same events.
/// </summary>
internal sealed class ActionJournal
{
    // More than can be asked for while one request is repeated.
    private const int Remembered = 256;

    private readonly Queue<(Guid Id, int Reached)> done = [];

    /// <summary>To be carried out before the checkpoint's next record.</summary>
    public List<OperatorAction> Pending { get; } = [];

    public static ActionJournal Restore(BinaryReader reader)
    {
        var journal = new ActionJournal();
        journal.Pending.AddRange(reader.ReadList(OperatorAction.Restore));
        Array.ForEach(reader.ReadList(reader => (new Guid(reader.ReadBytes(16)), reader.ReadInt32())), journal.done.Enqueue);
        return journal;
    }

    /// <summary>How many series an action has reached here; null unless it was carried out.</summary>
    public int? ReachOf(Guid id) => done.Where(entry => entry.Id == id).Select(entry => (int?)entry.Reached).FirstOrDefault();

    public void NoteDone(Guid id, int reached)
    {
        done.Enqueue((id, reached));
        if (done.Count > Remembered)
        {
            done.Dequeue();
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteList(Pending, static (writer, action) => action.Save(writer));
        writer.WriteList(done, static (writer, entry) =>
        {
            writer.Write(entry.Id.ToByteArray());
            writer.Write(entry.Reached);
        });
    }
}
