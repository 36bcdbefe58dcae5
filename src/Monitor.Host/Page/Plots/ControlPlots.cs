using System.Globalization;
using MathNet.Numerics;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Plots;

/// <summary>The X-bar and S charts of a series in subgroups, with its capability.</summary>
internal sealed class ControlPlots
{
    private const double LimitDeviations = 3;
    private const double Headroom = 0.08;

    private readonly ControlChart chart;
    private readonly IReadOnlyList<Subgroup> subgroups;
    private readonly Picture picture;

    private ControlPlots(ControlChart chart, IReadOnlyList<Mark> marks)
    {
        (this.chart, subgroups) = (chart, chart.Subgroups);
        var means = new Trace();
        foreach (var subgroup in subgroups)
        {
            means.Add(subgroup.Mean, subgroup.Time);
        }

        picture = new Picture(means, Transform.None, [], [.. marks.Where(mark => mark.End > subgroups[0].Index).Select(OnSubgroups)]);
    }

    /// <param name="chart">Null for a series without subgroups, which has no such charts.</param>
    /// <param name="marks">Its incidents, by the indices of the analysed values.</param>
    public static Html Of(ControlChart? chart, IReadOnlyList<Mark> marks) => chart is { Subgroups.Count: > 1 } ? new ControlPlots(chart, marks).ToHtml() : Html.None;

    /// <summary>The mean of a sample's standard deviation, for normal parts whose own is 1.</summary>
    public static double C4(int size) => Math.Sqrt(2.0 / (size - 1)) * Math.Exp(SpecialFunctions.GammaLn(size / 2.0) - SpecialFunctions.GammaLn((size - 1) / 2.0));

    private static string Precisely(double figure) => figure.ToString("g7", CultureInfo.InvariantCulture);

    private Html ToHtml()
    {
        var ticks = TimeTicks.Of(picture);
        var usual = chart.Baseline;
        string limits = usual is null ? "; the control limits come after the warm-up" : ", with control limits at 3σ";
        string batches = usual?.Between > 0.1 * usual?.Within ? " that allow for the differences between batches" : "";
        var means = Plot(subgroup => subgroup.Mean, usual is null ? null : size => (usual.Centre, Math.Sqrt(usual.Between + (usual.Within / size))), double.MinValue);
        var spreads = Plot(subgroup => subgroup.Size > 1 ? Math.Sqrt(subgroup.Variance) : double.NaN, usual is null ? null : size => UsualSpread(size, Math.Sqrt(usual.Within)), 0);
        return Html.Of($"""
            <div class="card" id="control">{Facts()}<div class="plots">
            <figure><figcaption><b>X-bar chart</b> the mean of each subgroup{limits}{batches}</figcaption>{means.ToSvg("X-bar chart", 220, ticks)}</figure>
            <figure><figcaption><b>S chart</b> the standard deviation within each subgroup{limits}</figcaption>{spreads.ToSvg("S chart", 190, ticks)}</figure>
            </div>{Parts.Note("About one subgroup in 300 lies beyond a control limit by chance, so a page needs more evidence than one such point.")}</div>
            """);
    }

    private static (double Centre, double Deviation) UsualSpread(int size, double deviation) =>
        size > 1 && C4(size) is var c4 ? (c4 * deviation, deviation * Math.Sqrt(1 - (c4 * c4))) : (double.NaN, double.NaN);

    private Html Facts()
    {
        var capability = new Capability(chart);
        var (least, most) = (subgroups.Min(subgroup => subgroup.Size), subgroups.Max(subgroup => subgroup.Size));
        string bounds = string.Join(" to ", new[] { chart.Low, chart.High }.OfType<double>().Select(Precisely));
        return Parts.Facts(
            Parts.Fact("Subgroups shown", Parts.Number(subgroups.Count), $"of {(least < most ? $"{least} to " : "")}{Parts.Count(most, "part")}"),
            Parts.Fact("Mean", Precisely(capability.Mean)),
            Parts.Fact("σ within", Parts.Figure(capability.Within), $"{Parts.Figure(capability.Overall)} overall"),
            bounds == "" ? Html.None : Parts.Fact(chart.Low is null ? "High limit" : chart.High is null ? "Low limit" : "Limits", bounds),
            capability.Cp is null ? Html.None : Parts.Fact("Cp", Parts.Figure(capability.Cp)),
            capability.Cpk is null ? Html.None : Parts.Fact("Cpk", Parts.Figure(capability.Cpk), $"Ppk {Parts.Figure(capability.Ppk)}"));
    }

    private Chart Plot(Func<Subgroup, double> figure, Func<int, (double Centre, double Deviation)>? usualFor, double floor)
    {
        var points = subgroups.Select((subgroup, place) =>
        {
            var (centre, deviation) = usualFor?.Invoke(subgroup.Size) ?? (double.NaN, double.NaN);
            return new Point(place, figure(subgroup), centre, Math.Max(floor, centre - (LimitDeviations * deviation)), centre + (LimitDeviations * deviation));
        }).Where(point => double.IsFinite(point.Figure)).ToList();
        double[] reach = [.. points.SelectMany(point => new[] { point.Figure, point.Low, point.High }).Where(double.IsFinite).DefaultIfEmpty()];
        double range = reach.Max() - reach.Min() is var spread and > 1e-290 ? spread : Math.Max(Math.Abs(reach[0]), 1) / 10;
        var plot = new Chart(picture, reach.Min() - (Headroom * range), reach.Max() + (Headroom * range));
        IEnumerable<(double, double)> Steps(Func<Point, double> height) => points.SelectMany(point => new[] { (point.Place, height(point)), (point.Place + 1.0, height(point)) });
        if (usualFor is not null)
        {
            plot.Line("rule", Steps(point => point.Centre));
            plot.Line("usual-edge", Steps(point => point.Low));
            plot.Line("usual-edge", Steps(point => point.High));
        }

        plot.Line("spread", points.Select(point => (point.Place + 0.5, point.Figure)));
        double halfWidth = subgroups.Count / 250.0, halfHeight = range / 40;
        foreach (var point in points.Where(point => point.Figure < point.Low || point.Figure > point.High))
        {
            string title = $"{Precisely(point.Figure)} at {Parts.Place(subgroups[point.Place].Time, subgroups[point.Place].Index)}, beyond a control limit";
            plot.Box("bar up", point.Place + 0.5 - halfWidth, point.Place + 0.5 + halfWidth, point.Figure - halfHeight, point.Figure + halfHeight, title);
        }

        plot.Marks();
        return plot;
    }

    private Mark OnSubgroups(Mark mark)
    {
        long PlaceOf(long index) => subgroups.Count(subgroup => subgroup.Index <= index) - 1;
        long end = mark.End == mark.Start ? PlaceOf(mark.Start) : PlaceOf(mark.End - 1) + 1;
        return mark with { Start = PlaceOf(mark.Start), End = end, Alarms = [.. mark.Alarms.Select(PlaceOf)] };
    }

    private readonly record struct Point(int Place, double Figure, double Centre, double Low, double High);
}
