using System.Text;

namespace Monitor.Host.Files.Text;

/// <summary>Reads bytes that are not UTF-8 as Windows-1252, wherever in a file they turn up, and remembers that it did.</summary>
internal sealed class WesternFallback : DecoderFallback
{
    private static readonly Lazy<Encoding> Western = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    public bool WasUsed { get; private set; }

    public override int MaxCharCount => 1;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement(this);

    private sealed class Replacement(WesternFallback owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            (text, next) = (Western.Value.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            bool moved = next > 0;
            next -= moved ? 1 : 0;
            return moved;
        }
    }
}
