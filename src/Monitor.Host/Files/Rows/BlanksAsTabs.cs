using System.Text;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Rows;

/// <summary>Text whose columns are lined up with blanks, given with one tab between its cells.</summary>
internal sealed class BlanksAsTabs(TextReader text) : TextReader
{
    private readonly LineReader lines = new(text, QuoteGuard.LongestLine);
    private readonly StringBuilder row = new();
    private int given;

    public override int Read(Span<char> buffer)
    {
        if (given == row.Length && !NextRow())
        {
            return 0;
        }

        int count = Math.Min(buffer.Length, row.Length - given);
        row.CopyTo(given, buffer, count);
        given += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        lines.Dispose();
        base.Dispose(disposing);
    }

    private bool NextRow()
    {
        if (!lines.TryRead(out var line))
        {
            return false;
        }

        if (lines.WasCut)
        {
            throw new LineTooLongException();
        }

        (row.Length, given) = (0, 0);
        bool inQuotes = false;

        // The mark of a comment is no cell of its own, or a header behind one would be a cell too long.
        line = line.Trim();
        if (line is ['#', ' ' or '\t', .. var comment])
        {
            row.Append("##");
            line = comment.TrimStart();
        }

        foreach (char c in line)
        {
            inQuotes ^= c == '"';
            if (inQuotes || c is not (' ' or '\t'))
            {
                row.Append(c);
            }
            else if (row[^1] != '\t')
            {
                row.Append('\t');
            }
        }

        row.Append('\n');
        return true;
    }
}
