namespace Monitor.Host.Decoding.Lines;

/// <summary>How a format of lines puts a text in quotes, within which a line break ends nothing.</summary>
/// <param name="Before">What stands before the opening quote, unless that begins the line.</param>
/// <param name="After">What follows the closing quote, unless that is a blank or the end of the line.</param>
/// <param name="Escape">What makes a quote part of the text.</param>
internal readonly record struct Quoting(byte Before, byte After, byte Escape)
{
    private const byte Quote = (byte)'"';

    /// <summary>A quote that is never properly closed holds no line break, so that a bad line costs no other.</summary>
    public int LengthOfLine(ReadOnlySpan<byte> record)
    {
        int at = 0;
        while (record[at..].IndexOfAny((byte)'\r', (byte)'\n', Quote) is >= 0 and var distance)
        {
            at += distance;
            if (record[at] != Quote)
            {
                return at;
            }

            bool opens = record[0] != '#' && (record[..at].TrimEnd((byte)' ') is not [.., var before] || before == Before);
            at = Math.Max(at, opens ? CloseOf(record, at) : 0) + 1;
        }

        return record.Length;
    }

    private int CloseOf(ReadOnlySpan<byte> record, int open)
    {
        for (int at = open + 1; at < record.Length; at++)
        {
            if (record[at] == Escape && at + 1 < record.Length && (record[at + 1] == Quote || record[at + 1] == Escape))
            {
                at++;
            }
            else if (record[at] == Quote)
            {
                return at + 1 == record.Length || record[at + 1] == After || record[at + 1] is (byte)' ' or (byte)'\r' or (byte)'\n' ? at : -1;
            }
        }

        return -1;
    }
}
