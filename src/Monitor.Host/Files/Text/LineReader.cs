namespace Monitor.Host.Files.Text;

/// <summary>Lines of any ending, without allocation. Of a line that is too long only the start is given.</summary>
internal sealed class LineReader(TextReader text, int longest) : IDisposable
{
    private char[] buffer = new char[1 << 14];
    private int start;
    private int end;
    private bool afterReturn;

    public long Number { get; private set; }

    /// <summary>Whether the line last given goes on beyond the limit.</summary>
    public bool WasCut { get; private set; }

    public bool TryRead(out ReadOnlySpan<char> line)
    {
        if (WasCut)
        {
            DropRestOfLine();
        }

        if (afterReturn && (start < end || Fill()) && buffer[start] == '\n')
        {
            start++;
        }

        int searched = 0, found;
        while ((found = buffer.AsSpan(start + searched, end - start - searched).IndexOfAny('\r', '\n')) < 0 && (searched = end - start) <= longest && Fill())
        {
        }

        line = buffer.AsSpan(start, found < 0 ? end - start : searched + found);
        WasCut = line.Length > longest;
        afterReturn = found >= 0 && buffer[start + line.Length] == '\r';
        start += line.Length + (found < 0 || WasCut ? 0 : 1);
        Number++;
        return found >= 0 || !line.IsEmpty;
    }

    public void Dispose() => text.Dispose();

    private void DropRestOfLine()
    {
        int found;
        while ((found = buffer.AsSpan(start, end - start).IndexOfAny('\r', '\n')) < 0)
        {
            start = end;
            if (!Fill())
            {
                return;
            }
        }

        afterReturn = buffer[start + found] == '\r';
        start += found + 1;
    }

    private bool Fill()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * buffer.Length);
        }

        int count = text.Read(buffer.AsSpan(end));
        end += count;
        return count > 0;
    }
}
