using System.Globalization;
using System.Text;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>
/// Reads a record's time in the spellings that files have. A file's whole column settles what one cell leaves open;
/// here the record's own timestamp does, so that no record's time depends on those before it.
/// </summary>
internal sealed class MessageClock(FieldMapping mapping)
{
    private const int Longest = 200;
    private const long Near = 7 * TimeSpan.TicksPerDay;

    // No count since 1970 that leads between these days can be read in another way.
    private static readonly long FirstSure = new DateTime(2002, 1, 1).Ticks;
    private static readonly long LastSure = new DateTime(2030, 1, 1).Ticks;

    private readonly LocalClock clock = new(mapping.Zone);
    private readonly string field = $"the field {Excerpt.Of(mapping.Time.Text)}";
    private readonly string misfit = $"does not fit time_format {Excerpt.Of(mapping.TimeFormat?.Text ?? "")}";
    private readonly char[] chars = new char[Longest];
    private bool hasWarned;

    /// <summary>Tells the receiver when the text is no time.</summary>
    public bool TryRead(ReadOnlySpan<byte> text, TimeUnit unit, bool isWallClock, DateTime? timestamp, IReadingReceiver receiver, out DateTime time)
    {
        WrittenTime written;
        string? fault = mapping.TimeFormat is { } format ? format.TryRead(Chars(text), out written) ? null : misfit
            : IsoTime.TryParse(text, out written) ? null
            : EpochTime.TryParse(text, unit, out written) || (PlainNumber.TryParse(text, out double count) && EpochTime.TryConvert(count, unit, out written))
                ? Reconsider(text, unit, timestamp, receiver, ref written)
            : ReadWords(Chars(text), timestamp, receiver, out written);
        if (fault is not null)
        {
            Reject(text, fault, receiver);
        }

        time = fault is null ? clock.ToUtc(isWallClock ? written with { IsUtc = false } : written, timestamp) : default;
        return fault is null;
    }

    public void WarnOfAbsence(IReadingReceiver receiver)
    {
        if (mapping.NamesTime && !hasWarned)
        {
            Warn(receiver, $"a record has no field {Excerpt.Of(mapping.Time.Text)}, and its own timestamp, if it has one, is taken as the time. If all lack it, correct fields.time.");
        }
    }

    private static bool IsNear(WrittenTime time, DateTime? timestamp) => timestamp is { } stamp && Math.Abs(time.Ticks - stamp.Ticks) <= Near;

    private static bool TryOtherCount(TimeFormat format, ReadOnlySpan<char> text, out WrittenTime time) => format.TryRead(text, out time) && EpochTime.IsPlausible(time.Ticks);

    private void Reject(ReadOnlySpan<byte> text, string fault, IReadingReceiver receiver) => receiver.Reject(RejectReason.BadTime, $"{field} {fault}: {Excerpt.Of(text)}");

    private ReadOnlySpan<char> Chars(ReadOnlySpan<byte> text) => text.Length <= Longest ? chars.AsSpan(0, Encoding.UTF8.GetChars(text, chars)) : [];

    // The number was read as a count since 1970, and may be something else. There is always some reading, so no fault.
    private string? Reconsider(ReadOnlySpan<byte> number, TimeUnit unit, DateTime? timestamp, IReadingReceiver receiver, ref WrittenTime time)
    {
        if (unit != TimeUnit.Auto || (time.Ticks >= FirstSure && time.Ticks < LastSure) || IsNear(time, timestamp))
        {
            return null;
        }

        var text = Chars(number);
        bool isDate = RunTogether.TryRead(text, out var other);
        bool hasRival = isDate || TryOtherCount(TimeFormat.Ticks, text, out other) || TryOtherCount(TimeFormat.FileTime, text, out other);
        bool isSure = hasRival && IsNear(other, timestamp);

        // Daily values from long ago fall on midnight, which other digits hardly ever do.
        bool yields = isSure || (hasRival && text.Length != RunTogether.WithHour && time.Ticks % TimeSpan.TicksPerDay != 0);
        time = yields ? other : time;
        if (yields ? !isSure && !isDate : hasRival || !EpochTime.IsPlausible(time.Ticks))
        {
            WarnOfReading(text, time, receiver);
        }

        return null;
    }

    private string? ReadWords(ReadOnlySpan<char> text, DateTime? timestamp, IReadingReceiver receiver, out WrittenTime time)
    {
        time = default;
        const string Unread = "is not a time that can be read without time_format";
        if (!DateScanner.TryScan(text.Trim(), out var date) || date.IsMonthAndPair)
        {
            return Unread;
        }

        if (date.HasUnclearZone && date.Offset is null && mapping.Zone == TimeZoneInfo.Utc && !hasWarned)
        {
            Warn(receiver, $"{Excerpt.Of(text)} names a zone by letters that several zones use, and is read as UTC. Set timezone.");
        }

        bool dayFirst = date.TryResolve(DateOrder.Dmy, out time), monthFirst = date.TryResolve(DateOrder.Mdy, out var byMonth) && !date.HasDots;
        if (date.TryResolve(DateOrder.Ymd, out var byYear) && IsNear(byYear, timestamp) && !(dayFirst && IsNear(time, timestamp)) && !(monthFirst && IsNear(byMonth, timestamp)))
        {
            time = byYear;
            return null;
        }

        bool isOpen = dayFirst && monthFirst && time != byMonth && !IsNear(time, timestamp);
        time = !dayFirst || isOpen ? byMonth : time;
        string? fault = !dayFirst && !monthFirst ? Unread : isOpen && !IsNear(byMonth, timestamp) ? "could have the day or the month first, so it needs time_format" : null;
        if (fault is null && !date.HasFullYear && date is { Month: 0, HasDots: false } && !IsNear(time, timestamp))
        {
            WarnOfReading(text, time, receiver);
        }

        return fault;
    }

    private void WarnOfReading(ReadOnlySpan<char> text, WrittenTime time, IReadingReceiver receiver)
    {
        if (!hasWarned)
        {
            Warn(receiver, string.Create(
                CultureInfo.InvariantCulture, $"{Excerpt.Of(text)} in {field} is read as {new DateTime(time.Ticks):yyyy-MM-dd}. If that is wrong, set time_format or time_unit."));
        }
    }

    private void Warn(IReadingReceiver receiver, string warning)
    {
        hasWarned = true;
        receiver.Warn(warning);
    }
}
