using System.Globalization;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Files.Cells;

/// <summary>A number as people write it, taken apart: <c>($1,234.50)</c>, <c>1.234,5 kg</c>, <c>12-</c>.</summary>
internal readonly ref struct WrittenNumber(ReadOnlySpan<char> digits, ReadOnlySpan<char> unit, bool isNegative)
{
    private const int Longest = 64;
    private const int LongestUnit = 8;
    private const char FirstWide = '\uff01';
    private const char LastWide = '\uff19';
    private const string GroupMarks = " '\u2019\u00a0\u2009\u202f";

    private static readonly string[] Currencies = ["USD", "EUR", "GBP", "CHF", "JPY", "CAD", "AUD", "INR", "Rs.", "Rs", "kr.", "kr", "Fr."];

    private readonly ReadOnlySpan<char> digits = digits;

    /// <summary>The currency or unit beside the digits.</summary>
    public ReadOnlySpan<char> Unit { get; } = unit;

    public static bool TrySplit(ReadOnlySpan<char> cell, out WrittenNumber number)
    {
        number = default;
        cell = cell is ['=', '\uFDD0', .. var formula, '\uFDD0'] ? formula : cell.TrimStart('\'').TrimEnd('\0');
        cell = cell.ContainsAnyInRange(FirstWide, LastWide) && cell.Length <= Longest ? Narrow(cell) : cell;
        int first = 0;
        while (first < cell.Length && !char.IsAsciiDigit(cell[first]))
        {
            first++;
        }

        if (first == cell.Length || cell.Length > Longest)
        {
            return false;
        }

        int end = EndOfDigits(cell, first);
        first -= cell[..first] is [.., not ('s' or 'r'), '.' or ','] or ['.' or ','] ? 1 : 0;
        ReadOnlySpan<char> before = cell[..first].Trim(), after = cell[end..].Trim();
        int minuses = 0;
        if (before.Contains('(') && after.Contains(')'))
        {
            before = before.Trim('(').Trim();
            after = after.Trim(')').Trim();
            minuses++;
        }

        before = WithoutSign(before, ref minuses);
        after = after is ['-' or '\u2212'] or ['-' or '\u2212', ' ', ..] ? WithoutSign(after, ref minuses) : after;
        number = new WrittenNumber(cell[first..end], before.IsEmpty ? after : before, minuses > 0);
        return minuses <= 1 && (before.IsEmpty ? IsUnit(after, isSpaced: end < cell.Length && char.IsWhiteSpace(cell[end])) : after.IsEmpty && IsCurrency(before));
    }

    /// <summary>Marks between thousands must stand where they belong, so that 1,5 is never read as 15.</summary>
    public bool TryValue(DecimalMark mark, out double value)
    {
        value = 0;
        int wholeLength = digits.IndexOfAny(mark == DecimalMark.Point ? '.' : ',', 'e', 'E') is >= 0 and var at ? at : digits.Length;
        Span<char> plain = stackalloc char[Longest];
        int length = 0, run = 0;
        char? groupMark = null;
        for (int i = 0; i < digits.Length; i++)
        {
            char c = digits[i];
            if (char.IsAsciiDigit(c))
            {
                plain[length++] = c;
                run += i < wholeLength ? 1 : 0;
            }
            else if (i >= wholeLength)
            {
                plain[length++] = c == ',' && i == wholeLength ? '.' : c == '.' && i > wholeLength ? '?' : c;
            }
            else if (groupMark is null ? run is >= 1 and <= 3 && plain[0] != '0' : c == groupMark && (run == 3 || (run == 2 && c == ',')))
            {
                // Pairs are how India groups: 12,34,567.
                (groupMark, run) = (c, 0);
            }
            else
            {
                return false;
            }
        }

        bool parsed = (groupMark is null || run == 3) && PlainNumber.TryParse(plain[..length], out value);
        value = isNegative ? -value : value;
        return parsed;
    }

    // East Asian keyboards type a full-width twin of each ASCII sign and digit.
    private static string Narrow(ReadOnlySpan<char> cell) => string.Concat(cell.ToString().Select(c => c is >= FirstWide and <= LastWide ? (char)(c - FirstWide + '!') : c));

    private static int EndOfDigits(ReadOnlySpan<char> cell, int at)
    {
        while (at < cell.Length)
        {
            int gap = cell[at..] switch
            {
                ['e' or 'E', '+' or '-', ..] => 2,
                ['e' or 'E' or '.' or ',', ..] => 1,
                _ => GroupMarks.Contains(cell[at]) ? 1 : 0,
            };
            if (at + gap >= cell.Length || !char.IsAsciiDigit(cell[at + gap]))
            {
                break;
            }

            at += gap + 1;
        }

        return at;
    }

    private static ReadOnlySpan<char> WithoutSign(ReadOnlySpan<char> text, scoped ref int minuses)
    {
        var rest = text.Trim("+-\u2212\u2013");
        minuses += text.Length - rest.Length - text.Count('+');
        return rest.Trim();
    }

    private static bool IsCurrency(ReadOnlySpan<char> text)
    {
        foreach (string currency in Currencies)
        {
            if (text.SequenceEqual(currency))
            {
                return true;
            }
        }

        return text.Length <= 3 && IsCurrencySign(text[^1]) && !text[..^1].ContainsAnyExceptInRange('A', 'Z');
    }

    private static bool IsCurrencySign(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol;

    private static bool IsUnit(ReadOnlySpan<char> text, bool isSpaced) => text.IsEmpty
        || (text.Length <= LongestUnit && (char.IsLetter(text[0]) || IsCurrencySign(text[0]) || text[0] is '%' or '\u00b0' or '\u2030' or '\u2103')
            && !text.ContainsAny(" ,;|\t") && (isSpaced || !text.ContainsAnyInRange('0', '9')));
}
