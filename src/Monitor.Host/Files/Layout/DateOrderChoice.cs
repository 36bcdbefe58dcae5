using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Times;
using Monitor.Sinks.Events;

namespace Monitor.Host.Files.Layout;

/// <summary>Settles from a whole column whether 01/02/2024 is in January or in February.</summary>
internal sealed class DateOrderChoice
{
    // So many dates that only one order can read are no slip of the pen.
    private const int Proof = 50;
    private const double ClearlyMoreEven = 5;

    private readonly Trial[] trials = [new(DateOrder.Dmy), new(DateOrder.Mdy), new(DateOrder.Ymd)];
    private (long Line, string Cell)? doubtful;
    private bool hasDots;

    public static DateOrder Of(Table table, Column column, Column? clock, List<string> warnings)
    {
        if (column.Cells.All(cell => !DateScanner.TryScan(cell, out var date) || date.TellsItsOrder))
        {
            return DateOrder.Ymd;
        }

        var choice = new DateOrderChoice();
        table.Scan(row => choice.Add(row[column.Index], clock is null ? [] : row[clock.Index], row.Line));
        return choice.Decide(table, warnings);
    }

    private bool Add(ReadOnlySpan<char> cell, ReadOnlySpan<char> clock, long line)
    {
        if (!DateScanner.TryScan(cell, out var date))
        {
            return true;
        }

        if (DateScanner.TryScan(clock, out var timeOfDay) && timeOfDay.IsClockAlone && timeOfDay.TryClock(out long ticks) && !date.HasClock)
        {
            date.Fraction = ticks;
        }

        long dayFirst = trials[0].Add(date, line), monthFirst = trials[1].Add(date, line), yearFirst = trials[2].Add(date, line);
        if (doubtful is null && (dayFirst != monthFirst || (yearFirst != 0 && yearFirst != dayFirst)))
        {
            (doubtful, hasDots) = ((line, cell.ToString()), date.HasDots);
        }

        long fewest = Math.Min(trials[0].Failures, Math.Min(trials[1].Failures, trials[2].Failures));
        return trials.Count(trial => trial.Failures < fewest + Proof) > 1;
    }

    private DateOrder Decide(Table table, List<string> warnings)
    {
        long fewest = trials.Min(trial => trial.Failures);
        List<Trial> left = [.. trials.Where(trial => trial.Failures == fewest)];
        if (left[0].Order != DateOrder.Ymd && trials[1 - (int)left[0].Order] is var rival && rival.OnlyReader(left[0]) is { } clash && 10 * clash.Count > rival.Failures)
        {
            throw table.File.Error(clash.Line, "the dates mix day-first and month-first. Mend the file, or give --date-order dmy or mdy to skip those that do not fit.");
        }

        if (left.Count == 1 || doubtful is not var (line, cell))
        {
            return left[0].Order;
        }

        left.RemoveAll(trial => trial.Reversals > 2 * left.Min(other => other.Reversals));
        double evenest = left.Min(trial => trial.Unevenness);
        left.RemoveAll(trial => trial.Unevenness > ClearlyMoreEven * evenest);

        // Nobody writes the month first with dots, and few the year first with two digits.
        left.RemoveAll(trial => trial != left[0] && (trial.Order == DateOrder.Ymd || hasDots || trial.Sum == left[0].Sum));
        if (left.Count > 1)
        {
            throw table.File.Error(line, $"no date shows whether {Excerpt.Of(cell)} has the day or the month first. Give --date-order dmy or --date-order mdy.");
        }

        if (!hasDots && trials[0].Failures == trials[1].Failures && trials[0].Sum != trials[1].Sum)
        {
            warnings.Add($"dates such as {Excerpt.Of(cell)} are read as {Spelling.Of(left[0].Order)}, which spaces them most evenly. If that is wrong, give --date-order.");
        }

        return left[0].Order;
    }

    private sealed class Trial(DateOrder order)
    {
        private const int MostRemembered = 2 * Proof;

        private readonly List<long> failedLines = [];
        private long previous;
        private long forward;
        private long back;
        private double path;
        private long shortest = long.MaxValue;

        public DateOrder Order { get; } = order;

        public long Failures { get; private set; }

        /// <summary>The same for two orders that give the same times.</summary>
        public long Sum { get; private set; }

        public long Reversals => Math.Min(forward, back);

        /// <summary>The mean step over the shortest.</summary>
        public double Unevenness => forward + back == 0 ? 1 : path / (forward + back) / shortest;

        /// <summary>The dates that this order reads and another does not.</summary>
        public (long Line, int Count)? OnlyReader(Trial other) => other.failedLines.Except(failedLines).ToList() is [var first, ..] lines ? (first, lines.Count) : null;

        public long Add(in WrittenDate date, long line)
        {
            if (!date.TryResolve(Order, out var time))
            {
                if (Failures++ < MostRemembered)
                {
                    failedLines.Add(line);
                }

                return 0;
            }

            long step = previous == 0 ? 0 : time.Ticks - previous;
            (forward, back) = (forward + (step > 0 ? 1 : 0), back + (step < 0 ? 1 : 0));
            (path, shortest) = (path + Math.Abs(step), step == 0 ? shortest : Math.Min(shortest, Math.Abs(step)));
            Sum = unchecked((Sum * 31) + time.Ticks);
            return previous = time.Ticks;
        }
    }
}
