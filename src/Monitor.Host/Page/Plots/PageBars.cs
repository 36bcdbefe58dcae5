using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Plots;

/// <summary>Pages over time, as bars of a round length: a week where the span allows.</summary>
internal static class PageBars
{
    private const int MostBars = 80;

    // Ticks count from a Monday, so weeks begin on one.
    private static readonly (string Name, TimeSpan Length)[] Lengths =
    [
        ("second", TimeSpan.FromSeconds(1)), ("minute", TimeSpan.FromMinutes(1)), ("hour", TimeSpan.FromHours(1)), ("day", TimeSpan.FromDays(1)),
        ("week", TimeSpan.FromDays(7)), ("13 weeks", TimeSpan.FromDays(91)), ("52 weeks", TimeSpan.FromDays(364)), ("520 weeks", TimeSpan.FromDays(3640)),
    ];

    public static Html Of(DateTime from, DateTime to, IReadOnlyList<DateTime> pages)
    {
        var (name, length) = Lengths.FirstOrDefault(step => (to - from) / step.Length < MostBars, Lengths[^1]);
        long width = length.Ticks;
        var axis = new TimeAxis(from.Ticks / width * width, Math.Min(((to.Ticks / width) + 1) * width, DateTime.MaxValue.Ticks), IsTime: true);
        var counts = pages.CountBy(page => page.Ticks / width * width).ToList();
        int highest = counts.Select(bar => bar.Value).DefaultIfEmpty(1).Max();
        double columns = (axis.ShareAt(axis.From + width) - axis.ShareAt(axis.From)) * TimeAxis.Columns;
        var bars = counts.Select(bar => Html.Of($"""
            <path class="count" d="M{(axis.ShareAt(bar.Key) * TimeAxis.Columns) + (0.08 * columns):0.##},{Timeline.Height}v{-Math.Max(2, Timeline.Height * bar.Value / highest)}h{0.84 * columns:0.##}V{Timeline.Height}z">
            <title>{Parts.Count(bar.Value, "page")} from {Spelling.Moment(new DateTime(bar.Key, DateTimeKind.Utc))}</title></path>
            """));
        return Html.Of($"""
            <figure class="page-bars"><figcaption><b>Pages in each {name}</b> at most {Parts.Number(highest)}</figcaption></figure>
            {Timeline.Of("bars", axis, [new TimelineRow("", null, Html.Join(bars), Html.None)])}
            """);
    }
}
