using System.Globalization;
using System.Runtime.InteropServices;
using Monitor.Host.Decoding;
using Monitor.Host.Files;
using Monitor.Host.Files.Readings;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Reports;

namespace Monitor.Host.Commands.Input;

/// <summary>A command's file with its monitor: reads it behind a progress bar, and tells the user what was left out.</summary>
/// <example><c>using var input = flags.Open(parsed); var series = LoadedSeries.LoadAll(input);</c></example>
internal sealed class CommandInput(string path, SeriesFile file, MonitorOptions monitor, Hints hints, TextWriter error) : IDisposable
{
    // The reader's own list is written on another thread.
    private readonly SkippedRows refused = new();
    private readonly SkippedRows.Entry disorder = new();
    private long[] latest = [];
    private long refusedCount;
    private long line;

    /// <summary>As the user gave it.</summary>
    public string Path { get; } = path;

    public SeriesFile File { get; } = file;

    public MonitorOptions Monitor { get; } = monitor;

    public required OutputGuard Outputs { private get; init; }

    /// <summary>What a report repeats of this run: its settings, and all that has been said on standard error.</summary>
    public required Circumstances Circumstances { get; init; }

    public ProgressBar Progress { get; } = new(error);

    /// <summary>The values read so far.</summary>
    public long Count { get; private set; }

    public FileSeries SeriesOf(in FileReading reading) => File.Findings.Series[reading.Series];

    /// <summary>Takes each reading in turn, and returns whether it is the first of its row.</summary>
    public bool BeginsRow(in FileReading reading)
    {
        bool begins = reading.Line != line;
        line = reading.Line;
        return begins;
    }

    /// <summary>Reads the file, once. A batch is valid until the next is asked for.</summary>
    public IEnumerable<List<FileReading>> Read()
    {
        foreach (var batch in File.Read())
        {
            Note(batch);
            yield return batch;
            if (Progress.IsDue)
            {
                Progress.Show(File.Progress(Count), Count == 0 ? "sorting" : Parts.Count(Count, "value"));
            }
        }

        Progress.Clear();
        File.Findings.Skipped.Add(refused);
        if (disorder.Count > 0)
        {
            File.Findings.Warnings.Add(
                $"time runs backwards {Parts.Count(disorder.Count, "time")}, first on line {disorder.FirstLine}, and the rows are taken as they come. "
                + "Give --sort to put them in order, or --series if they belong to several series.");
        }

        if (Count == refusedCount)
        {
            throw File.File.Error(string.Join(" ", ["it has no usable values.", .. File.Findings.Skipped.Describe().Select(cause => $"Skipped {cause}.")]));
        }
    }

    /// <summary>Refuses an output file that cannot be written, or would replace a file that is read.</summary>
    public void CheckOutput(string flag, string? path) => Outputs.Check(flag, path);

    /// <summary>Counts a reading that the command could not use.</summary>
    public void Refuse(in FileReading reading, RejectReason reason)
    {
        refusedCount++;
        refused.Add(reason, reading.Line)?.Explain(reason switch
        {
            RejectReason.BadTime => Monitor.For(SeriesOf(reading).Name).Interval is null ? "a subgroup by time needs one" : "an interval needs one",
            RejectReason.TooManySeries => "raise --max-series",
            _ => string.Create(CultureInfo.InvariantCulture, $"{reading.Value} in {Excerpt.Of(SeriesOf(reading).Name)}"),
        });
    }

    /// <summary>After reading: adds what was not analysed in the usual way to the remarks.</summary>
    public void Mention(NoteCounts notes) => File.Findings.Warnings.AddRange(notes.Describe());

    /// <summary>After reading: prints what was skipped, the choices that could be wrong, and advice on settings.</summary>
    public void PrintRemarks(bool withHints = true)
    {
        IEnumerable<string> remarks = [.. File.Findings.Skipped.Describe().Select(cause => $"skipped {cause}"), .. File.Findings.Warnings, .. withHints ? hints.Describe() : []];
        foreach (string remark in remarks)
        {
            Say(remark);
        }
    }

    public void Say(string remark)
    {
        Conclude(remark);
        Circumstances.Remark(remark);
    }

    /// <summary>Prints a result, which a report gives in its own way.</summary>
    public void Conclude(string result) => error.WriteLine($"{File.File.Name}: {result}");

    public void Dispose()
    {
        Progress.Dispose();
        File.Dispose();
    }

    private void Note(List<FileReading> batch)
    {
        Count += batch.Count;
        foreach (ref readonly var reading in CollectionsMarshal.AsSpan(batch))
        {
            if (reading.Series >= latest.Length)
            {
                Array.Resize(ref latest, 2 * (reading.Series + 1));
            }

            if (reading.Ticks < latest[reading.Series] && reading.Ticks != 0)
            {
                disorder.Add(reading.Line, 1);
            }

            latest[reading.Series] = reading.Ticks;
            hints.Add(reading);
        }
    }
}
