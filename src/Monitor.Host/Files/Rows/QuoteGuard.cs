namespace Monitor.Host.Files.Rows;

/// <summary>
/// Hides each quote that does not enclose a cell, such as the inch mark in <c>2" pipe</c>.
/// A CSV parser would take all that follows it, many rows perhaps, for one cell.
/// </summary>
internal sealed class QuoteGuard(TextReader text, char separator) : TextReader
{
    public const int LongestLine = 1 << 20;

    private const char Hidden = '\uFDD0';
    private const int LongestQuoted = 1 << 16;
    private const int NotYetKnown = -1;
    private const int NotClosed = -2;

    private char[] buffer = new char[1 << 14];
    private int given;
    private int ready;
    private int end;
    private bool ended;

    /// <summary>A cell's text as it was written.</summary>
    public static string Restore(ReadOnlySpan<char> cell) => cell.ToString().Replace(Hidden, '"');

    public override int Read(Span<char> destination)
    {
        while (given == ready && !(ended && ready == end))
        {
            Fill();
            ready = Check();
        }

        int count = Math.Min(destination.Length, ready - given);
        buffer.AsSpan(given, count).CopyTo(destination);
        given += count;
        return count;
    }

    public override int Read(char[] destination, int index, int count) => Read(destination.AsSpan(index, count));

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private void Fill()
    {
        buffer.AsSpan(ready, end - ready).CopyTo(buffer);
        (given, ready, end) = (0, 0, end - ready);
        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, end < LongestLine ? 2 * end : throw new LineTooLongException());
        }

        int count = text.Read(buffer.AsSpan(end, Math.Min(LongestQuoted, buffer.Length - end)));
        ended = count == 0;
        end += count;
    }

    // Gives the length of what has been settled. That ends at the edge of a cell, so the next check starts at one.
    private int Check()
    {
        var window = buffer.AsSpan(0, end);
        int limit = ended ? end : window.LastIndexOfAny('\r', '\n') + 1;
        int at = 0;
        while (at < limit && window[at..limit].IndexOf('"') is >= 0 and var distance)
        {
            int quote = at + distance;
            int close = window[..quote].TrimEnd(' ') is [.., var before] && !IsEdge(before) ? NotClosed : CloseOf(window, quote);
            if (close == NotYetKnown)
            {
                return quote;
            }

            window[quote] = close == NotClosed ? Hidden : '"';
            at = Math.Max(quote, close) + 1;
        }

        return Math.Max(at, limit);
    }

    private int CloseOf(ReadOnlySpan<char> window, int quote)
    {
        var reach = window[..Math.Min(window.Length, quote + LongestQuoted)];
        int at = quote + 1;
        while (reach[at..].IndexOf('"') is >= 0 and var distance)
        {
            at += distance + 1;
            if (reach[at..] is ['"', ..])
            {
                at++;
            }
            else if (reach[at..].TrimStart(' ') is [var after, ..])
            {
                return IsEdge(after) ? at - 1 : NotClosed;
            }
            else if (ended && reach.Length == window.Length)
            {
                return at - 1;
            }
        }

        return ended || reach.Length < window.Length ? NotClosed : NotYetKnown;
    }

    private bool IsEdge(char c) => c == separator || c is '\r' or '\n';
}

internal sealed class LineTooLongException() : Exception("a line is longer than a million characters, so this is not a table.");
