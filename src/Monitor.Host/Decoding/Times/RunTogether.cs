using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>Dates that are nothing but digits, from 20240113 to 20240113153000250, and so could pass for counts since 1970.</summary>
internal static class RunTogether
{
    /// <summary>The length of a date with its hour, and also of the seconds since 1970 until the year 2286.</summary>
    public const int WithHour = 10;

    public static bool TryRead(ReadOnlySpan<char> text, out WrittenTime time)
    {
        time = default;
        var digits = text.Length > 15 && text[14] == '.' ? text[..14] : text;
        return digits.Length is 8 or WithHour or 12 or 14 or 17 && (digits[..2] is "19" or "20" || (digits[..2] is "18" && digits.Length != WithHour))
            && !digits.ContainsAnyExceptInRange('0', '9') && DateScanner.TryScan(text, out var date) && date.TryResolve(DateOrder.Ymd, out time);
    }
}
