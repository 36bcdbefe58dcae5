using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Monitor.Host.Journal;
using Monitor.Host.Tests.Upsets;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Tests;

using static Monitor.Host.Tests.Upsets.Pages;

namespace Monitor.Host.Tests.Journal;

public sealed class JournalTests : IDisposable
{
    // These are samples of what is saved. Every later release must read them.
    private const string SavedEvent = """
        {"written_at":"2026-03-02T00:00:00Z","event":{"monitor":"plant","series":"a","change":{"status":"firing","kind":"variance","direction":"up",
        "opened_index":1000,"opened_time":"2026-03-02T00:00:00Z","change_index":995,"change_time":"2026-03-01T23:55:00Z","detected_index":1000,
        "detected_time":"2026-03-02T00:00:00Z","ratio":9,"sd_before":1,"sd_after":3,"escalation":0,"detector":"ratio"},
        "source":{"topic":"readings","partition":0,"offset":1000}},"group":{"name":"unit","at_least":3,"within":"01:00:00"}}
        """;

    private const string SavedAction = """
        {"written_at":"2026-03-02T00:00:00Z","action":{"action":{"id":"00000000-0000-0000-0000-000000000001","kind":"mute","monitor":"plant","series":"pump-*",
        "time":"2026-03-02T00:00:00Z","is_exact":false,"until":"2026-03-03T00:00:00Z","comment":"new seal"},"reached":2}}
        """;

    private readonly ScratchFolder folder = new();

    [Fact]
    public void Saved_entries_open()
    {
        var action = JournalEntry.Parse(Encoding.UTF8.GetBytes(SavedAction))!.Action!;

        Assert.Equal(Firing("a", 0).Entry(), JournalEntry.Parse(Encoding.UTF8.GetBytes(SavedEvent)));
        Assert.Equal((ActionKind.Mute, Start.AddDays(1), "new seal", 2, true), (action.Action.Kind, action.Action.Until, action.Action.Comment, action.Reached, action.Action.Names("pump-1")));
    }

    [Theory]
    [InlineData("{\"written_at", "x")]
    [InlineData("\"event\"", "\"other\"")]
    [InlineData("\"series\":\"a\",", "")]
    [InlineData("\"variance\"", "99")]
    [InlineData("\"01:00:00\"", "\"-01:00:00\"")]
    public void A_foreign_record_is_passed_over(string part, string other) =>
        Assert.Null(JournalEntry.Parse(Encoding.UTF8.GetBytes(SavedEvent.Replace(part, other, StringComparison.Ordinal))));

    [Fact]
    public async Task The_file_keeps_entries_until_they_are_old_and_those_of_an_open_upset_for_longer()
    {
        JournalEntry[] entries =
        [
            Firing("old", 0).Entry(Start), .. "abc".Select(name => Firing($"{name}", 500).Entry(Start.AddDays(1))), Firing("new", 900).Entry(Start.AddDays(9)),
        ];
        using (var file = new SqliteJournal(folder.PathOf("events")))
        {
            await file.AppendAsync(entries, TestContext.Current.CancellationToken);
            file.Trim(ReadAll(file).Trim(Start.AddDays(5)));
        }

        using var reopened = new SqliteJournal(folder.PathOf("events"));
        Assert.Equal(["a", "b", "c", "unit", "new"], ReadAll(reopened).Events().Select(recorded => recorded.Alert.Series));
    }

    [Fact]
    public async Task Without_a_journal_events_are_still_listed_and_make_no_upset()
    {
        string damaged = folder.Write("events", new string('x', 4096));
        using var journal = new EventJournal(new SqliteJournal(damaged), () => TimeSpan.FromDays(1), TimeProvider.System, NullLogger.Instance);
        AlertEvent[] pages = [Firing("a", 0), Firing("b", 0), Firing("c", 0)];

        var delivery = await new JournalSink(journal, _ => Unit, TimeProvider.System).DeliverAsync(pages, TestContext.Current.CancellationToken);

        Assert.Equal((3, null), (delivery.Delivered, delivery.Failure));
        Assert.Equal(pages, journal.Record.Events().Select(recorded => recorded.Alert));
        Assert.Contains("is damaged", journal.Gap, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_refusal_that_passes_loses_nothing_however_long_the_daemon_has_run()
    {
        var time = new FakeTimeProvider();
        string path = folder.PathOf("later/events");
        using var journal = new EventJournal(new SqliteJournal(path), () => TimeSpan.FromDays(1), time, NullLogger.Instance) { DoubtRefusalsFor = TimeSpan.FromSeconds(15) };
        time.Advance(TimeSpan.FromDays(1));

        var writing = journal.WriteAsync([Firing("a", 0).Entry()], TestContext.Current.CancellationToken);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        time.Advance(TimeSpan.FromSeconds(1));
        await writing;

        using var file = new SqliteJournal(path);
        Assert.Single(ReadAll(file).Events());
    }

    [Fact]
    public void The_record_is_bounded()
    {
        var record = new EventRecord();
        for (int i = 0; i < EventRecord.MostEntries + 10; i++)
        {
            record.Add(new JournalEntry(Start) { Event = Firing("a", i) });
        }

        Assert.Equal((EventRecord.MostEntries, 1010), (record.Events().Count, record.Events()[0].Alert.Change.OpenedIndex));
    }

    public void Dispose() => folder.Dispose();

    private static EventRecord ReadAll(SqliteJournal file)
    {
        var record = new EventRecord();
        file.Read(TestContext.Current.CancellationToken).Entries.ToList().ForEach(entry => record.Add(entry));
        return record;
    }
}
