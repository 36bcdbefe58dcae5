using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Readings;

/// <summary>Puts readings in time order in constant memory: sorted runs go to a temporary file and are merged from there.</summary>
/// <param name="source">The readings.</param>
/// <param name="newestFirst">Whether, of two lines with the same time, the later one happened first.</param>
/// <param name="runLength">The readings held in memory.</param>
internal sealed class TimeSorter(IReadingSource source, bool newestFirst, int runLength = 1 << 18) : IReadingSource
{
    private const int ReadLength = 512;

    private readonly PriorityQueue<Run, (long Ticks, long Place, int Series)> runs = new();
    private readonly List<FileReading> held = [];
    private FileStream? spill;

    public bool IsSorted { get; private set; }

    /// <summary>The readings taken in so far.</summary>
    public long Count { get; private set; }

    public bool Fill(List<FileReading> batch)
    {
        if (!IsSorted)
        {
            TakeBatch(batch);
            return true;
        }

        while (batch.Count < IReadingSource.BatchLength && runs.TryDequeue(out var run, out _))
        {
            // Runs seldom overlap, so one is followed for as long as it stays ahead.
            long rival = runs.TryPeek(out _, out var key) ? key.Ticks : long.MaxValue;
            bool more;
            do
            {
                batch.Add(run.Current);
            }
            while ((more = run.MoveNext()) && run.Current.Ticks < rival && batch.Count < IReadingSource.BatchLength);

            if (more)
            {
                runs.Enqueue(run, KeyOf(run.Current));
            }
        }

        return runs.Count > 0;
    }

    public void Dispose()
    {
        spill?.Dispose();
        source.Dispose();
    }

    private (long Ticks, long Place, int Series) KeyOf(in FileReading reading) => (reading.Ticks, newestFirst ? -reading.Line : reading.Line, reading.Series);

    // The batch stays empty meanwhile, which lets the caller show progress.
    private void TakeBatch(List<FileReading> batch)
    {
        IsSorted = !source.Fill(batch);
        held.AddRange(batch);
        Count += batch.Count;
        batch.Clear();
        if (held.Count >= runLength || (IsSorted && held.Count > 0))
        {
            var sorted = Sort(CollectionsMarshal.AsSpan(held));
            var run = IsSorted ? new Run([.. sorted]) : Spill(sorted);
            runs.Enqueue(run, KeyOf(run.Current));
            held.Clear();
        }
    }

    private Span<FileReading> Sort(Span<FileReading> readings)
    {
        if (newestFirst)
        {
            ReverseLines(readings);
        }

        for (int i = 1; i < readings.Length; i++)
        {
            if (readings[i].Ticks < readings[i - 1].Ticks)
            {
                // The position in the key keeps equal times in their order.
                var keys = new (long Ticks, int Position)[readings.Length];
                for (int position = 0; position < keys.Length; position++)
                {
                    keys[position] = (readings[position].Ticks, position);
                }

                keys.AsSpan().Sort(readings);
                break;
            }
        }

        return readings;
    }

    private static void ReverseLines(Span<FileReading> readings)
    {
        readings.Reverse();
        for (int start = 0, end = 1; end <= readings.Length; end++)
        {
            if (end == readings.Length || readings[end].Line != readings[start].Line)
            {
                readings[start..end].Reverse();
                start = end;
            }
        }
    }

    private Run Spill(Span<FileReading> sorted)
    {
        spill ??= ScratchFile.Create();
        int inMemory = Math.Min(ReadLength, sorted.Length);
        long start = spill.Position;
        spill.Write(MemoryMarshal.AsBytes(sorted[inMemory..]));
        return new Run([.. sorted[..inMemory]], spill, start, spill.Position);
    }

    private sealed class Run(FileReading[] buffer, FileStream? file = null, long offset = 0, long end = 0)
    {
        private int position;
        private int count = buffer.Length;

        public ref readonly FileReading Current => ref buffer[position];

        public bool MoveNext()
        {
            if (++position == count && offset < end)
            {
                (position, count) = (0, (int)Math.Min(buffer.Length, (end - offset) / Unsafe.SizeOf<FileReading>()));
                file!.Position = offset;
                file.ReadExactly(MemoryMarshal.AsBytes(buffer.AsSpan(0, count)));
                offset = file.Position;
            }

            return position < count;
        }
    }
}
