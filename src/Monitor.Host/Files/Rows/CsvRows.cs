using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Monitor.Host.Files.Rows;

/// <summary>Separated text. A space as the separator stands for any run of blanks.</summary>
internal sealed class CsvRows : IRowReader
{
    private readonly TextReader text;
    private readonly SepReader reader;
    private long nextLine = 1;

    public CsvRows(TextReader source, char separator)
    {
        text = separator == ' ' ? new QuoteGuard(new BlanksAsTabs(source), '\t') : new QuoteGuard(source, separator);
        reader = new SepReaderOptions(new Sep(separator == ' ' ? '\t' : separator)) { HasHeader = false, DisableColCountCheck = true }.From(text);
    }

    public long Line { get; private set; }

    public int Count { get; private set; }

    public string? Fault => null;

    public ReadOnlySpan<char> this[int column] => column < Count ? Bare(reader.Current[column].Span) : [];

    public bool MoveNext()
    {
        if (!reader.MoveNext())
        {
            return false;
        }

        // The library counts lines in 32 bits, and misplaces the start of a first row that is no header.
        var row = reader.Current;
        Line = nextLine;
        nextLine += unchecked((uint)(row.LineNumberToExcl - (int)nextLine));
        Count = row.ColCount;
        return true;
    }

    public void Dispose()
    {
        reader.Dispose();
        text.Dispose();
    }

    // Several times quicker than the library's trimming, since nearly every cell needs none.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell) => cell is [> '"' and < '\u0080', .., > ' ' and < '\u0080'] ? cell : Unquoted(cell.Trim());

    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell is not ['"', .. var inner, '"'] ? cell
        : (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner).Trim();
}
