using Monitor.Host.Configuration;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Lines;

/// <summary>The cells of a record that is a line of CSV.</summary>
internal sealed record CsvOptions(IReadOnlyList<string> Columns, char Separator, DecimalMark DecimalMark)
{
    public static CsvOptions Read(Section monitor)
    {
        var columns = monitor.Required("columns");
        var names = columns.Texts();
        if (names.Count is 0 or > MessageLimits.Fields || names.Distinct().Count() < names.Count)
        {
            throw columns.Error($"name each cell of a line once, such as [time, series, value]; at most {MessageLimits.Fields} of them.");
        }

        return new CsvOptions(names, monitor["separator"] is { } separator ? SeparatorOf(separator) : ',', monitor["decimal"]?.Choice<DecimalMark>() ?? DecimalMark.Point);
    }

    public static char SeparatorOf(Setting setting) => setting.Text() switch
    {
        "comma" => ',',
        "semicolon" => ';',
        "tab" or @"\t" or "none" => '\t',
        "space" => ' ',
        [var only and ('\t' or (>= ' ' and <= '~' and not '"'))] => only,
        _ => throw setting.Error("give one ASCII character other than a quote, or comma, semicolon, tab, space or none."),
    };

    /// <summary>A column by its name, or <c>*</c> for all that are numbers and that the mapping does not name.</summary>
    public FieldPath PathOf(string text, Setting place) => Columns.Contains(text) ? FieldPath.OfKey(text)
        : text == "*" ? FieldPath.Parse(text, place)
        : throw place.Error($"{Excerpt.Of(text)} is not among the columns. {Nearest.Hint(text, [.. Columns])}");
}
