using System.Text;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Files.Layout;

/// <summary>What the user has said about a file. Whatever is left open is found from the file itself.</summary>
internal sealed record ReadOptions
{
    /// <summary>In place of a column or a header line: the file has none.</summary>
    public const string None = "none";

    public IReadOnlyList<string> ValueColumns { get; init; } = [];

    public IReadOnlyList<string> TimeColumns { get; init; } = [];

    public IReadOnlyList<string> SeriesColumns { get; init; } = [];

    public Encoding? Encoding { get; init; }

    /// <summary>A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    /// <summary>Zero for no header.</summary>
    public int? HeaderLine { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    public bool Sort { get; init; }

    /// <summary>A monitor's way of reading messages. A table takes from it the zone, the sentinels and those fields that it has as columns.</summary>
    public MessageOptions Messages { get; init; } = new();

    /// <summary>Whether <see cref="Messages"/> says where the fields are, rather than being the defaults.</summary>
    public bool HasMapping { get; init; }

    /// <summary>Whether the user has given a zone, which then overrules one in the header.</summary>
    public bool HasZone { get; init; }

    /// <summary>Names the series of a captured message that has neither a series field nor a key.</summary>
    public string Topic { get; init; } = "";

    public TimeUnit TimeUnit => Messages.Mapping.TimeUnit;
}
