using System.Globalization;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Markup;

/// <summary>The small pieces that pages and reports are made of.</summary>
internal static class Parts
{
    public const string Unknown = "–";

    public static string Figure(double? figure) => figure is { } known && double.IsFinite(known) ? Spelling.Figure(known) : Unknown;

    public static string Times(double? ratio) => ratio is { } known && double.IsFinite(known) ? Spelling.Figure(known) + "×" : Unknown;

    /// <summary>Two significant digits, or all those before the point, and never an exponent.</summary>
    public static string Rate(double? rate) => rate is not { } known || !double.IsFinite(known) ? Unknown
        : known.ToString($"N{(known > 0 ? Math.Clamp(1 - (int)Math.Floor(Math.Log10(known)), 0, 9) : 0)}", CultureInfo.InvariantCulture);

    public static string Share(double share) => share is > 0 and < 0.005 ? "<1%" : share.ToString("0%", CultureInfo.InvariantCulture);

    /// <summary>A duration, roughly.</summary>
    public static string Length(TimeSpan length)
    {
        (string Unit, double Count)[] counts =
            [("year", length.TotalDays / 365.25), ("day", length.TotalDays), ("hour", length.TotalHours), ("minute", length.TotalMinutes), ("second", length.TotalSeconds)];
        var (unit, count) = counts.FirstOrDefault(inUnit => inUnit.Count >= 3, counts[^1]);
        return Count((long)Math.Round(count), unit);
    }

    public static string Number(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string thing) => $"{Number(count)} {thing}{(count == 1 || thing.EndsWith('s') ? "" : "s")}";

    public static string Place(DateTime? time, long index) => time is { } known ? Spelling.Moment(known) : $"value {Number(index)}";

    /// <summary>From one place to another. A day that both share is named once.</summary>
    public static string Range(string from, string to) => (from.Split(' '), to.Split(' ')) switch
    {
        _ when from == to => from,
        ([var day, var start, "UTC"], [var same, var end, "UTC"]) when day == same => $"{day} {start} to {end} UTC",
        _ => $"{from} to {to}",
    };

    /// <summary>A time, or the index where a series has no times.</summary>
    public static Html When(DateTime? time, long index) => time is { } known
        ? Html.Of($"""<time datetime="{Spelling.Time(known)}">{Spelling.Moment(known)}</time>""")
        : Html.Of($"{Place(null, index)}");

    /// <summary>From one place to another, which the script can show in another zone if they are times.</summary>
    public static Html Between(DateTime? from, long fromIndex, DateTime? to, long toIndex)
    {
        string text = Range(Place(from, fromIndex), Place(to, toIndex));
        return (from, to) is ({ } start, { } end) ? Html.Of($"""<time datetime="{Spelling.Time(start)}" data-to="{Spelling.Time(end)}">{text}</time>""") : Html.Of($"{text}");
    }

    public static Html Badge(string tone, string text) => Html.Of($"""<span class="badge {tone}">{text}</span>""");

    public static Html Fact(string name, Html value, string? note = null) => Html.Of($"<div><dt>{name}</dt><dd>{value}<small>{note}</small></dd></div>");

    public static Html Fact(string name, string value, string? note = null) => Fact(name, Html.Of($"{value}"), note);

    public static Html Facts(params IEnumerable<Html> facts) => Html.Of($"""<dl class="facts">{facts}</dl>""");

    public static Html Note(string text) => Html.Of($"""<p class="note">{text}</p>""");

    public static Html Table<T>(IEnumerable<T> rows, params Column<T>[] columns)
    {
        var heads = columns.Select(column => Html.Of($"""<th scope="col" class="{column.Style}">{column.Head}</th>"""));
        var body = rows.Select(row => Html.Of($"<tr>{columns.Select(column => Html.Of($"""<td class="{column.Style}">{column.Cell(row)}</td>"""))}</tr>\n"));
        return Html.Of($"""<div class="table"><table><thead><tr>{heads}</tr></thead><tbody>{body}</tbody></table></div>""");
    }
}

/// <param name="Head">The column's name.</param>
/// <param name="Cell">What it shows of a row.</param>
/// <param name="Style">CSS classes: <c>number</c> aligns it right, <c>wide</c> hides it on a phone.
/// There a row with a <c>leading</c> cell is stacked: <c>trailing</c> stands beside that, and each <c>line</c> below.</param>
internal sealed record Column<T>(string Head, Func<T, Html> Cell, string Style = "")
{
    public Column(string head, Func<T, string?> text, string style = "")
        : this(head, row => Html.Of($"{text(row)}"), style)
    {
    }
}
