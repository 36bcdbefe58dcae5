using System.Runtime.CompilerServices;
using System.Text;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding;

/// <summary>Reads the text of a value, and tells the receiver when it is none.</summary>
internal sealed class ValueReader(string subject, IReadOnlyList<double> missingValues)
{
    private readonly double[] sentinels = [.. missingValues];
    private readonly string empty = $"{subject} is null or empty";
    private readonly string sentinel = $"{subject} is one of missing_values";
    private readonly string notFinite = $"{subject} is NaN or infinite";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> text, IReadingReceiver receiver, out double value) =>
        (sentinels.Length == 0 && PlainNumber.TryParseShort(text, '.', out value)) || TryReadAny(text, receiver, out value);

    private bool TryReadAny(ReadOnlySpan<byte> text, IReadingReceiver receiver, out double value)
    {
        if (!PlainNumber.TryParse(text, out value))
        {
            bool blank = Ascii.Trim(text).GetOffsetAndLength(text.Length).Length == 0 || text.SequenceEqual("null"u8);
            receiver.Reject(blank ? RejectReason.MissingValue : RejectReason.Malformed, blank ? empty : $"{subject} is not a number: {Excerpt.Of(text)}");
            return false;
        }

        if (!double.IsFinite(value))
        {
            receiver.Reject(RejectReason.NotFinite, notFinite);
            return false;
        }

        if (sentinels.Length > 0 && sentinels.AsSpan().Contains(value))
        {
            receiver.Reject(RejectReason.MissingValue, sentinel);
            return false;
        }

        return true;
    }
}
