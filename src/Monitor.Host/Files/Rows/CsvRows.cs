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
        reader = new SepReaderOptions(new Sep(separator == ' ' ? '\t' : separator)) { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer }.From(text);
    }

    public long Line { get; private set; }

    public int Count { get; private set; }

    public string? Fault => null;

    public ReadOnlySpan<char> this[int column] => column < Count ? reader.Current[column].Span.Trim() : [];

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
}
