using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Plots;

/// <param name="Name">Stands at its left.</param>
/// <param name="Address">Where a click leads, if anywhere.</param>
/// <param name="Shapes">Paths in a box of <see cref="TimeAxis.Columns"/> by <see cref="Timeline.Height"/>.</param>
/// <param name="Note">Stands at its right.</param>
internal sealed record TimelineRow(string Name, string? Address, Html Shapes, Html Note);

/// <summary>Several series, one below the other, on one axis.</summary>
internal static class Timeline
{
    public const int Height = 100;

    private const int ShortestCutPrefix = 12;

    // A label nearer to an end would stick out.
    private const double EdgeShare = 0.03;

    /// <param name="style">A CSS class, which sets the sizes.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="rows">From the top.</param>
    /// <param name="heads">Stands above the rows' notes.</param>
    public static Html Of(string style, TimeAxis axis, IEnumerable<TimelineRow> rows, Html heads = default)
    {
        var ticks = axis.Ticks.Where(tick => axis.ShareAt(tick.Index) is > EdgeShare and < 1 - EdgeShare).ToList();
        string grid = string.Concat(ticks.Select(tick => $"M{axis.ColumnAt(tick.Index)},0V{Height}"));
        rows = [.. rows];
        int shared = SharedPrefix([.. rows.Where(row => row.Address is not null).Select(row => row.Name)]);
        var labels = ticks.Select((tick, i) => tick.ToText(i % 2 == 1 ? "x wide" : "x", axis.ShareAt(tick.Index), 3));
        return Html.Of($"""
            <div class="timeline {style}"><div class="axis"><span></span><svg class="plot">{labels}</svg><span class="figures">{heads}</span></div>
            {rows.Select(row => row.Address is null ? Html.Of($"<div>{Cells(row)}</div>") : Html.Of($"""<a href="{row.Address}">{Cells(row)}</a>"""))}</div>
            """);

        Html Cells(TimelineRow row) => Html.Of($"""
            <span class="name" title="{row.Name}">{(shared > 0 && row.Address is not null ? $"…{row.Name[shared..]}" : row.Name)}</span>
            <svg class="plot" viewBox="0 0 {TimeAxis.Columns} {Height}" preserveAspectRatio="none" aria-hidden="true"><path class="grid" d="{grid}"/>{row.Shapes}</svg>
            <span class="figures">{row.Note}</span>
            """);
    }

    public static Html Legend(IEnumerable<Tone> tones) => Html.Of($"""
        <ul class="legend">{tones.Distinct().Order().Select(tone => Html.Of($"""<li><i class="span {Spelling.Of(tone)}"></i>{ChangeText.NameOf(tone)}</li>"""))}
        <li><i class="alarm"></i>page</li></ul>
        """);

    /// <summary>Counts as bars, the highest of which fills the row.</summary>
    public static Html Bars(TimeAxis axis, IEnumerable<(long At, long Count)> counts)
    {
        const int Wide = 4;
        var bars = counts.AggregateBy(bin => axis.ColumnAt(bin.At) / Wide * Wide, 0L, (sum, bin) => sum + bin.Count).ToList();
        var firsts = counts.AggregateBy(bin => axis.ColumnAt(bin.At) / Wide * Wide, long.MaxValue, (first, bin) => Math.Min(first, bin.At)).ToDictionary();
        double highest = bars.Select(bar => bar.Value).DefaultIfEmpty(1).Max();
        return Html.Join(bars.Select(bar => Html.Of(
            $"""<path class="count" d="M{bar.Key},{Height}v{-Math.Max(4, Height * bar.Value / highest):0}h{Wide - 0.6}V{Height}z"><title>{Parts.Count(bar.Value, "page")}{DateOf(bar.Key)}</title></path>""")));

        string DateOf(int column) => axis.IsTime ? $" from {Spelling.Moment(new DateTime(firsts[column], DateTimeKind.Utc))}" : "";
    }

    /// <summary>The values that lie on the axis, on a scale of their own. Each column has its least and its greatest, so no spike is lost.</summary>
    public static Html Values(TimeAxis axis, SeriesHistory history)
    {
        const double Margin = 0.08;
        var columns = history.Values.Zip(history.Times ?? [], (value, time) => (Value: value / 2, time.Ticks))
            .Where(point => point.Ticks >= axis.From && point.Ticks <= axis.To)
            .GroupBy(point => axis.ColumnAt(point.Ticks), point => point.Value).OrderBy(column => column.Key)
            .SelectMany(column => new[] { column.Min(), column.Max() }.Distinct().Select(value => (X: column.Key + 0.5, Value: value))).ToList();
        if (columns.Count < 2)
        {
            return Html.None;
        }

        double low = columns.Min(point => point.Value), range = columns.Max(point => point.Value) - low;
        var points = columns.Select(point => string.Create(
            CultureInfo.InvariantCulture, $"{point.X},{Height * (1 - Margin - ((1 - (2 * Margin)) * (range > 0 ? (point.Value - low) / range : 0.5))):0}"));
        return Html.Of($"""<path class="values" d="M{string.Join(' ', points)}"/>""");
    }

    // How much of a long start that all names share can be left out. The cut is between words, and leaves each name something.
    private static int SharedPrefix(List<string> names)
    {
        int length = names.Count < 2 ? 0 : names.Min(name => Math.Min(name.Length - 1, name.AsSpan().CommonPrefixLength(names[0])));
        while (length > 0 && (char.IsLetterOrDigit(names[0][length - 1]) || char.IsSurrogate(names[0][length - 1])))
        {
            length--;
        }

        return length >= ShortestCutPrefix ? length : 0;
    }
}
