using System.Text;
using Monitor.Sinks.Events;

namespace Monitor.Host.Decoding;

/// <summary>The start of a user's text, quoted and safe to show in a message.</summary>
internal static class Excerpt
{
    private const int Longest = 48;

    public static string Of(ReadOnlySpan<char> text) =>
        $"'{Spelling.Printable(text.Length > Longest ? $"{text[..(char.IsHighSurrogate(text[Longest - 1]) ? Longest - 1 : Longest)]}..." : text.ToString())}'";

    public static string Of(ReadOnlySpan<byte> text) => Of(Encoding.UTF8.GetString(text[..Math.Min(text.Length, 4 * (Longest + 1))]));
}
