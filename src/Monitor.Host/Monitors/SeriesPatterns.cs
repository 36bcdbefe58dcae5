using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>Patterns for series names: <c>*</c> is any text and <c>?</c> any one character.</summary>
internal sealed class SeriesPatterns(IEnumerable<string> patterns)
{
    private readonly string[] written = [.. patterns];

    public IReadOnlyList<string> Written => written;

    public static SeriesPatterns Read(Setting setting) =>
        setting.Texts() is { Count: > 0 } patterns ? new SeriesPatterns(patterns) : throw setting.Error("the list is empty.");

    public bool Match(ReadOnlySpan<char> name)
    {
        foreach (string pattern in written)
        {
            if (Match(pattern, name))
            {
                return true;
            }
        }

        return false;
    }

    // The text between two stars may take its earliest place in the name, since the next star can take up any slack. So nothing is ever tried twice.
    private static bool Match(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name)
    {
        int first = pattern.IndexOf('*'), last = pattern.LastIndexOf('*');
        if (first < 0)
        {
            return Fits(pattern, name);
        }

        var head = pattern[..first];
        var tail = pattern[(last + 1)..];
        if (name.Length < head.Length + tail.Length || !Fits(head, name[..head.Length]) || !Fits(tail, name[^tail.Length..]))
        {
            return false;
        }

        name = name[head.Length..^tail.Length];
        for (var rest = pattern[first..(last + 1)]; rest.IndexOfAnyExcept('*') is >= 0 and var start;)
        {
            var piece = rest[start..];
            piece = piece[..piece.IndexOf('*')];
            int place = Find(piece, name);
            if (place < 0)
            {
                return false;
            }

            name = name[(place + piece.Length)..];
            rest = rest[(start + piece.Length)..];
        }

        return true;
    }

    private static int Find(ReadOnlySpan<char> piece, ReadOnlySpan<char> name)
    {
        for (int place = 0; place + piece.Length <= name.Length; place++)
        {
            if (Fits(piece, name.Slice(place, piece.Length)))
            {
                return place;
            }
        }

        return -1;
    }

    private static bool Fits(ReadOnlySpan<char> piece, ReadOnlySpan<char> text)
    {
        if (piece.Length != text.Length)
        {
            return false;
        }

        for (int i = 0; i < piece.Length; i++)
        {
            if (piece[i] != '?' && piece[i] != text[i])
            {
                return false;
            }
        }

        return true;
    }
}
