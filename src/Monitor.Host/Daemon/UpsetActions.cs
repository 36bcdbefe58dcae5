using System.Text.Json;
using Monitor.Host.Monitors;
using Monitor.Host.Upsets;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Daemon;

/// <summary>Turns an action on an upset into actions on its series.</summary>
internal static class UpsetActions
{
    // Each must fit into one record of the actions topic, and of the journal.
    private const int MostBytesOfNames = 200_000;

    /// <summary>An accept is only for the series that are still in trouble: the others have nothing new to learn.</summary>
    public static IEnumerable<OperatorAction> For(OperatorAction asked, UpsetView upset)
    {
        var names = upset.Members.Where(member => asked.Kind != ActionKind.Accept || member.Ending is null).Select(member => member.Series).Distinct();
        long bytes = 0;
        return names.GroupBy(name => (bytes += JsonEncodedText.Encode(name).EncodedUtf8Bytes.Length + 3) / MostBytesOfNames).ToList()
            .Select(part => asked with { Id = Guid.NewGuid(), Series = $"upset {upset.Latest.Incident}", IsExact = false, Listed = [.. part] });
    }
}
