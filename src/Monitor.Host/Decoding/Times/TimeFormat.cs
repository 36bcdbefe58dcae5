using System.Globalization;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>One way of writing times: a count from some other day than 1970-01-01, or a <see cref="TimePattern"/>.</summary>
internal abstract class TimeFormat
{
    public static TimeFormat Spreadsheet { get; } = new SpreadsheetDays();

    public static TimeFormat Ticks { get; } = new TickCount("ticks", ".NET ticks", new WrittenTime(0, IsUtc: false));

    public static TimeFormat FileTime { get; } = new TickCount("filetime", "Windows file times", new WrittenTime(new DateTime(1601, 1, 1).Ticks, IsUtc: true));

    /// <summary>As the setting gives it.</summary>
    public abstract string Text { get; }

    /// <summary>Completes "is read as".</summary>
    public abstract string Description { get; }

    public static TimeFormat Read(Setting setting) => Array.Find([Spreadsheet, Ticks, FileTime], format => format.Text == setting.Text()) ?? TimePattern.Parse(setting);

    public abstract bool TryRead(ReadOnlySpan<char> text, out WrittenTime time);

    private sealed class SpreadsheetDays : TimeFormat
    {
        private static readonly long Start = new DateTime(1899, 12, 30).Ticks;

        public override string Text => "spreadsheet";

        public override string Description => "a spreadsheet's count of days";

        // Fifteen digits hold no more than hundredths of a second.
        public override bool TryRead(ReadOnlySpan<char> text, out WrittenTime time)
        {
            bool read = (PlainNumber.TryParse(text, out double days) || PlainNumber.TryParse(text.ToString().Replace(',', '.'), out days)) && days is > 0 and < 1e6;
            time = new WrittenTime(read ? Start + ((long)Math.Round(days * TimeSpan.MillisecondsPerDay / 10) * 10 * TimeSpan.TicksPerMillisecond) : 0, IsUtc: false);
            return read;
        }
    }

    private sealed class TickCount(string name, string description, WrittenTime start) : TimeFormat
    {
        public override string Text => name;

        public override string Description => description;

        public override bool TryRead(ReadOnlySpan<char> text, out WrittenTime time)
        {
            bool read = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count) && count <= DateTime.MaxValue.Ticks;
            time = start with { Ticks = start.Ticks + (read ? count : 0) };
            return read && time.IsInRange;
        }
    }
}
