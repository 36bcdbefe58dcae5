using System.Text.RegularExpressions;

namespace Monitor.Host.Decoding.Registry;

/// <summary>The names of the messages in a .proto text, in their order and nesting, which is all that a record's frame refers to.</summary>
internal sealed partial class ProtoOutline
{
    private readonly List<(string Name, ProtoOutline Within)> messages = [];

    public static ProtoOutline Of(string text)
    {
        Stack<ProtoOutline> open = new([new ProtoOutline()]);
        foreach (Match token in Token().Matches(text))
        {
            if (token.Groups["name"] is { Success: true } name)
            {
                open.Peek().messages.Add((name.Value, new ProtoOutline()));
                open.Push(open.Peek().messages[^1].Within);
            }
            else if (token.Value == "{")
            {
                open.Push(new ProtoOutline());
            }
            else if (token.Value == "}" && open.Count > 1)
            {
                open.Pop();
            }
        }

        return open.Last();
    }

    /// <summary>Such as <c>Outer.Inner</c>, without the package. Null where the indexes lead to no message.</summary>
    public string? NameAt(ReadOnlySpan<int> indexes)
    {
        if (indexes is not [>= 0 and var first, .. var rest] || first >= messages.Count)
        {
            return null;
        }

        var (name, within) = messages[first];
        return rest.IsEmpty ? name : within.NameAt(rest) is { } inner ? $"{name}.{inner}" : null;
    }

    // Comments and strings are matched only so that the braces in them are not.
    [GeneratedRegex("""//[^\n]*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\bmessage\s+(?<name>\w+)\s*(?://[^\n]*\s*)*\{|[{}]""", RegexOptions.NonBacktracking)]
    private static partial Regex Token();
}
