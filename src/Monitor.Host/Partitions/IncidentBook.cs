using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Partitions;

/// <summary>A partition's open incidents and latest events. They are saved apart from the series, so they can be closed even when those cannot be read.</summary>
internal sealed class IncidentBook
{
    public const int KeptEvents = 100;

    private readonly Dictionary<string, OpenIncident> open = [];
    private readonly Queue<AlertEvent> recent = [];
    private readonly HashSet<string> notYetLive = [];

    public IReadOnlyCollection<OpenIncident> Open => open.Values;

    /// <summary>Oldest first.</summary>
    public IReadOnlyCollection<AlertEvent> Recent => recent;

    public static IncidentBook Restore(BinaryReader reader)
    {
        var book = new IncidentBook();
        foreach (var incident in reader.ReadList(reader => new OpenIncident(EventCodec.ReadAlert(reader), reader.ReadBoolean())))
        {
            book.Put(incident.Latest, incident.Live);
        }

        Array.ForEach(reader.ReadList(EventCodec.ReadAlert), book.recent.Enqueue);
        return book;
    }

    public bool IsLive(AlertEvent alert) => open.GetValueOrDefault(alert.Incident)?.Live ?? false;

    public void Record(AlertEvent alert)
    {
        if (alert.Change.Status is EventStatus.Firing or EventStatus.Updated)
        {
            Put(alert, IsLive(alert));
        }
        else if (alert.Change.Status == EventStatus.Resolved)
        {
            open.Remove(alert.Incident);
            notYetLive.Remove(alert.Incident);
        }

        recent.Enqueue(alert);
        if (recent.Count > KeptEvents)
        {
            recent.Dequeue();
        }
    }

    /// <summary>Takes an incident that another daemon has opened.</summary>
    public void TakeOver(AlertEvent latest) => Put(latest, live: false);

    /// <summary>The end of the log is reached, so whatever is open is open now.</summary>
    public void MarkLive()
    {
        foreach (string incident in notYetLive)
        {
            open[incident] = open[incident] with { Live = true };
        }

        notYetLive.Clear();
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteList(open.Values, static (writer, incident) =>
        {
            EventCodec.Write(writer, incident.Latest);
            writer.Write(incident.Live);
        });
        writer.WriteList(recent, EventCodec.Write);
    }

    private void Put(AlertEvent latest, bool live)
    {
        open[latest.Incident] = new OpenIncident(latest, live);
        if (!live)
        {
            notYetLive.Add(latest.Incident);
        }
    }
}
