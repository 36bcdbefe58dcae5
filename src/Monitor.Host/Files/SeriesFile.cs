using System.Text;
using Monitor.Host.Configuration;
using Monitor.Host.Files.Captures;
using Monitor.Host.Files.Layout;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Rows;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files;

/// <summary>Any file that holds series, as readings in time order. Whatever is wrong with it is a <see cref="UsageException"/>.</summary>
internal sealed class SeriesFile(InputFile file, ReadOptions options) : IDisposable
{
    private IReadingSource? source;

    public InputFile File { get; } = file;

    /// <summary>Complete once all has been read.</summary>
    public Findings Findings { get; } = new(file);

    /// <summary>Whether the names of its columns say so.</summary>
    public bool HoldsPrices { get; private set; }

    /// <summary>The size of the subgroups that one of its columns numbers, with the words for that column.</summary>
    public (string Column, int Size)? Subgroups { get; private set; }

    /// <summary>Reads the file, once. A batch is valid until the next is asked for.</summary>
    public IEnumerable<List<FileReading>> Read()
    {
        using var batches = ReadAhead.Of(source = Plainly(Open)).GetEnumerator();
        while (Plainly(batches.MoveNext))
        {
            yield return batches.Current;
        }

        if (File.EncodingIsGuessed && (Findings.Skipped.Count > 0 || Enumerable.Range(0, Findings.Series.Count).Any(index => !Ascii.IsValid(Findings.Series[index].Name))))
        {
            Findings.Warnings.Add("the text is not UTF-8, and is read as Windows-1252. If names look wrong, give --encoding.");
        }
    }

    /// <summary>The share that is done once so many readings are used; null where that is not known.</summary>
    public double? Progress(long used) => source is not TimeSorter sorter ? File.Progress
        : sorter.IsSorted ? 0.5 + (0.5 * used / Math.Max(1, sorter.Count))
        : 0.5 * File.Progress;

    public void Dispose()
    {
        source?.Dispose();
        File.Dispose();
    }

    private T Plainly<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception fault) when (fault is LineTooLongException or InvalidDataException)
        {
            throw File.Error(fault is InvalidDataException ? "the gzip data is damaged or cut short." : fault.Message);
        }
    }

    private IReadingSource Open()
    {
        File.Identify(options.Encoding);
        if (CaptureChoice.Of(File.Start, options) is not { } messages)
        {
            var layout = new TableLayout(Table.Read(File, options), options, Findings.Warnings);
            HoldsPrices = layout.HoldsPrices;
            Subgroups = PartColumns.Subgroups(layout) is var (column, size) ? (column.ToString(), size) : null;
            if (!HoldsPrices && PartColumns.Changeovers(layout) is { } warning)
            {
                Findings.Warnings.Add(warning);
            }

            foreach (var (subject, fact) in layout.Describe())
            {
                Findings.Facts[subject] = fact;
            }

            return InTimeOrder(source = new TableSource(layout, options.Messages.Mapping, Findings));
        }

        Findings.Facts["format"] = $"messages, {messages.Describe()}";
        source = new MessageSource(CaptureChoice.RecordsOf(File, messages, options), messages, options.Topic, Findings);

        // The daemon takes a topic's records as they come.
        return options.HasMapping && !options.Sort ? source : InTimeOrder(source);
    }

    private IReadingSource InTimeOrder(IReadingSource rows)
    {
        var probe = new OrderProbe(rows);
        bool sorts = probe.Order is RowOrder.NewestFirst or RowOrder.Unordered || (options.Sort && probe.Order != RowOrder.NoTimes);
        if (sorts)
        {
            Findings.Facts["order"] = probe.Order == RowOrder.NewestFirst ? "newest first; read from the oldest" : "sorted by time";
        }

        if (probe.Order == RowOrder.Unordered && !options.Sort)
        {
            Findings.Warnings.Add("the rows are not in time order, and were sorted. If they belong to several series, name the column with --series.");
        }

        return sorts ? new TimeSorter(probe, probe.Order == RowOrder.NewestFirst) : probe;
    }
}
