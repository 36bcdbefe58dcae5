using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace Monitor.Host.Files.Text;

/// <summary>Records in UTF-8: one a line or, in JSON that is indented or is one array, one for each object.</summary>
internal sealed partial class RecordReader(TextReader text, int longest, bool acrossLines) : IRecordSource
{
    private readonly LineReader lines = new(text, longest);
    private readonly ArrayBufferWriter<char> gathered = new();
    private byte[] utf8 = new byte[1024];
    private long linesPassed;
    private bool begun;

    public long Line { get; private set; }

    public static bool LooksLikeJson(string start) => JsonStart().IsMatch(start) || NumberArray().IsMatch(start) || JsonLine().Count(start) > start.AsSpan().Count('\n') / 2;

    public static RecordReader Of(InputFile file, int longest, bool forTheLastTime) =>
        new(file.OpenText(forTheLastTime), longest, IndentedStart().IsMatch(file.Start) || ArrayStart().IsMatch(file.Start) || NumberArray().IsMatch(file.Start));

    public static bool IsIndented(string start) => IndentedStart().IsMatch(start);

    /// <summary>Passes over blank lines. A record past the limit is cut, but is still longer than the limit.</summary>
    public bool TryRead(out ReadOnlySpan<byte> record)
    {
        bool found = acrossLines ? TryGather(out var chars) : TryReadLine(out chars);
        if (Encoding.UTF8.GetMaxByteCount(chars.Length) is var room && room > utf8.Length)
        {
            utf8 = new byte[Math.Max(room, 2 * utf8.Length)];
        }

        record = utf8.AsSpan(0, Encoding.UTF8.GetBytes(chars, utf8));
        return found;
    }

    public void Dispose() => lines.Dispose();

    [GeneratedRegex("""\A\s*(?:(?:#|//)[^\n]*\n\s*)*(\{\s*["}]|\[\s*[{\[]|\[[^\]\n]*,[^\]\n]*\]\s*\n\s*\[)""")]
    private static partial Regex JsonStart();

    [GeneratedRegex("""^[ \t]*\{[ \t]*["']""", RegexOptions.Multiline)]
    private static partial Regex JsonLine();

    [GeneratedRegex(@"\A\s*[{\[][ \t]*\{?[ \t]*[\r\n]")]
    private static partial Regex IndentedStart();

    [GeneratedRegex(@"\A\s*\[\s*[{\[]")]
    private static partial Regex ArrayStart();

    [GeneratedRegex(@"\A\s*\[\s*-?[0-9][-+.,0-9eEnulNa\s]*(\]\s*)?\z")]
    private static partial Regex NumberArray();

    private bool TryReadLine(out ReadOnlySpan<char> line)
    {
        bool found;
        while ((found = lines.TryRead(out line)) && line.IsWhiteSpace())
        {
        }

        // Files that were joined carry a byte-order mark at each joint.
        line = line.TrimStart('\uFEFF');
        Line = lines.Number;
        return found;
    }

    private bool TryGather(out ReadOnlySpan<char> record)
    {
        gathered.ResetWrittenCount();
        int depth = 0;
        bool inText = false, escaped = false;
        for (int next; (next = text.Read()) >= 0;)
        {
            char c = (char)next;
            linesPassed += c == '\n' ? 1 : 0;
            if (gathered.WrittenCount == 0 && (char.IsWhiteSpace(c) || c is ',' or ']' || (c == '[' && !begun)))
            {
                begun = c == '[' || (begun && c != ']');
                continue;
            }

            Line = gathered.WrittenCount == 0 ? linesPassed + 1 : Line;
            if (gathered.WrittenCount <= longest)
            {
                gathered.Write([c]);
            }

            depth += inText ? 0 : c is '{' or '[' ? 1 : c is '}' or ']' ? -1 : 0;
            (inText, escaped) = (c != '\n' && inText != (c == '"' && !escaped), inText && c == '\\' && !escaped);
            if (depth <= 0 && !inText && c is '}' or ']' or ',' or '\n')
            {
                break;
            }
        }

        // An item that is a bare number becomes a record of one.
        record = gathered.WrittenSpan is [not ('{' or '['), ..] && gathered.WrittenCount <= longest && begun ? $"[{gathered.WrittenSpan.TrimEnd(",]")}]" : gathered.WrittenSpan;
        return !record.IsEmpty;
    }
}
