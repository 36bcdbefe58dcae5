using System.Text;
using System.Text.RegularExpressions;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Rows;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Readings;

internal sealed class FileSeries(int index, string name)
{
    public int Index { get; } = index;

    public string Name { get; } = name;

    public byte[] Utf8Name { get; } = Encoding.UTF8.GetBytes(name);

    /// <summary>The values of this series that could not be read.</summary>
    public long Skipped { get; set; }
}

/// <summary>A file's series in the order of their first rows. One thread adds; another may look up those it has been handed.</summary>
internal sealed partial class SeriesCatalog(InputFile file)
{
    public const int MostSeries = 1_000_000;

    private readonly Dictionary<string, FileSeries>.AlternateLookup<ReadOnlySpan<char>> byName =
        new Dictionary<string, FileSeries>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private volatile FileSeries[] all = new FileSeries[16];
    private (string Written, FileSeries? Series) last = ("", null);

    public int Count { get; private set; }

    /// <summary>Whether a name is the same with no-break spaces, or with the NULs that pad a fixed width.</summary>
    public bool TidiesNames { get; set; }

    public FileSeries this[int index] => all[index];

    /// <summary>The series of this name; null, with the row counted as skipped, where the name is unfit or one too many.</summary>
    public FileSeries? Find(ReadOnlySpan<char> name, long line, SkippedRows skipped)
    {
        if (last.Series is not null && name.SequenceEqual(last.Written))
        {
            return last.Series;
        }

        if (byName.TryGetValue(name, out string? written, out var series))
        {
            last = (written, series);
            return series;
        }

        bool isFull = byName.Dictionary.Count >= MostSeries;
        if (isFull || Encoding.UTF8.GetByteCount(name) > MessageLimits.NameBytes)
        {
            skipped.Add(isFull ? RejectReason.TooManySeries : RejectReason.TooLarge, line)?.Explain($"the series {Excerpt.Of(name)}");
            return null;
        }

        if (file.EncodingIsGuessed && Garbled().IsMatch(name))
        {
            throw file.Error(
                line, $"the name {Excerpt.Of(name)} is neither UTF-8 nor Western European text. Give the file's encoding, such as --encoding windows-1251, shift_jis or gbk.");
        }

        string tidy = TidiesNames ? name.ToString().Replace('\u00a0', ' ').TrimEnd('\0').Trim() : name.ToString();
        return byName[name] = byName.Dictionary.GetValueOrDefault(tidy) ?? Add(tidy);
    }

    // Western words seldom have three accented letters in a row; other scripts read as Western have little else.
    [GeneratedRegex("[\u0080-\u02ff\u2013-\u2122]{3}")]
    private static partial Regex Garbled();

    private FileSeries Add(string name)
    {
        var series = new FileSeries(Count, QuoteGuard.Restore(name));
        all = Count < all.Length ? all : [.. all, .. new FileSeries[Count]];
        all[Count++] = series;
        return byName.Dictionary[name] = series;
    }
}
