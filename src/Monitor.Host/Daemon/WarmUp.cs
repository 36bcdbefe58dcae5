using System.Text.Unicode;
using MathNet.Numerics.Distributions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Daemon;

/// <summary>
/// Sends made-up readings through a table of its own, on the core that would be idle while the daemon starts.
/// The detectors' tables are then computed and their code compiled before the first record comes. Nothing of it is kept or published.
/// </summary>
internal sealed class WarmUp : IReadingReceiver
{
    private const int Series = 8;
    private const int ValuesPerSeries = 2500;

    private readonly SeriesTable table = new(MonitorOptions.Read(new Section("the warm-up")));
    private readonly List<AlertEvent> events = [];

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(() => new WarmUp().Run()) { IsBackground = true, Name = "warm-up" }.Start();
        }
    }

    /// <summary>The first series ends with a rise, so that the diagnosis is compiled too. Returns the events.</summary>
    public IReadOnlyList<AlertEvent> Run()
    {
        var (decoder, random) = (table.Monitor.Messages.CreateDecoder(), new Random(1));
        Span<byte> json = stackalloc byte[128];
        for (int second = 0; second < ValuesPerSeries; second++)
        {
            for (int series = 0; series < Series; series++)
            {
                int value = (int)Normal.Sample(random, 0, series == 0 && second > 0.9 * ValuesPerSeries ? 5000 : 1000);
                Utf8.TryWrite(json, $$"""{"series":"{{series}}","value":{{value}},"time":{{1_700_000_000 + second}}}""", out int length);
                decoder.Decode(new RawMessage("", [], json[..length], null), this);
            }
        }

        table.Flush(events);
        return events;
    }

    public void Accept(ReadOnlySpan<byte> series, double value, DateTime? time) => table.Enqueue(series, value, time, recordOffset: 0, events);

    public void Reject(RejectReason reason, string detail) => throw new InvalidOperationException($"A reading of the warm-up was rejected: {detail}");
}
