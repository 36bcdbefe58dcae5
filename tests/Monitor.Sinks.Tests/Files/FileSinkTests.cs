using CsCheck;
using Monitor.Sinks.Events;
using Monitor.Sinks.Files;
using Monitor.Sinks.Tests.Http;
using Monitor.Tests;

namespace Monitor.Sinks.Tests.Files;

public sealed class FileSinkTests : IDisposable
{
    private static readonly SourcePartition Source = new("sensors", 0);
    private static readonly AlertEvent[] Events = [.. Enumerable.Range(0, 3).Select(i => Incidents.Firing(at: null, index: 100 + i))];
    private static readonly string Whole = string.Concat(Events.Select(alert => EventJson.ToLine(alert) + "\n"));

    private readonly ScratchFolder folder = new();

    [Fact]
    public void A_file_that_was_cut_anywhere_is_completed_exactly() => Gen.Int[0, Whole.Length].ForAll(
        100,
        length =>
        {
            string path = folder.Write($"{Guid.NewGuid()}.jsonl", Whole[..length]);
            var sink = new FileSink(path);
            string[] held = [.. sink.IdsSince(mark: null, Source, CancellationToken.None)];

            Assert.True(sink.DeliverAsync([.. Events.Where(alert => !held.Contains(alert.Id))], CancellationToken.None).IsCompletedSuccessfully);

            Assert.Equal(Whole, File.ReadAllText(path));
        });

    [Fact]
    public async Task Text_that_is_not_ours_is_kept()
    {
        string path = folder.Write("events.jsonl", "a note");

        await new FileSink(path).DeliverAsync(Events, CancellationToken.None);

        Assert.Equal("a note\n" + Whole, File.ReadAllText(path));
    }

    [Fact]
    public async Task Only_what_follows_the_mark_is_read_unless_the_file_was_rotated()
    {
        var sink = new FileSink(folder.PathOf("events.jsonl"));
        await sink.DeliverAsync(Events[..2], CancellationToken.None);
        var mark = sink.End(Source);
        await sink.DeliverAsync(Events[2..], CancellationToken.None);
        Assert.Equal([Events[2].Id], sink.IdsSince(mark, Source, CancellationToken.None));

        File.Move(folder.PathOf("events.jsonl"), folder.PathOf("events.jsonl.1"));
        await sink.DeliverAsync(Events[..1], CancellationToken.None);

        Assert.Equal([Events[0].Id], sink.IdsSince(mark, Source, CancellationToken.None));
    }

    [Fact]
    public async Task A_full_disk_is_a_failure_to_retry()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "This system has no /dev/full.");

        var delivery = await new FileSink("/dev/full").DeliverAsync(Events, CancellationToken.None);

        Assert.Equal((0, true), (delivery.Delivered, delivery.Failure?.CanRetry));
    }

    public void Dispose() => folder.Dispose();
}
