using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Plots;

/// <summary>The plots of a series, the same on its page and in a report.</summary>
internal static class SeriesPlots
{
    private const double NormalKurtosis = 3;
    private const double BandDeviations = 2;
    private const double Headroom = 0.06;
    private const int DenseValues = 600;

    // Windows and blocks of fewer values show nothing but noise.
    private const int FewValues = 20;

    // A flatline's ratio is 0, which a logarithmic axis cannot show.
    private const double LeastRatioLog2 = -8;

    public static Html All(Picture picture)
    {
        if (picture.End - picture.From < 2)
        {
            return Parts.Note("There are too few values for a plot.");
        }

        var ticks = TimeTicks.Of(picture);
        var blocks = Curves.Blocks(picture);
        var (values, offset) = Values(picture);
        string perBlock = $"about {Parts.Count((picture.End - picture.From) / blocks.Count, "value")} a block";
        string name = picture.IsOfContrasts ? "Differences within subgroups"
            : picture.Transform switch { Transform.LogReturn => "Log returns", Transform.Diff => "Differences", Transform.Rate => "Rate of increase", _ => "Values" };
        var (spread, tails) = (SpreadPlot.Of(picture, bin => bin.Spread), SpreadPlot.Of(picture, bin => bin.Tails));
        string usual = $"over the range that {(picture.KnowsPastRange ? "was usual then" : "is usual now")}";
        var judged = spread is null
            ? Figure("Moving variance ratio", $"the latest {Parts.Count(Curves.Window(picture), "value")} against the baseline", Ratio(picture), 160)
            : Html.Of($"{Figure("Spread", $"the noise's standard deviation, {usual}", spread, 190)}{SpreadPlot.Caveat(picture)}");
        var derived = picture.End - picture.From < FewValues ? Html.None : Html.Of($"""
            {judged}
            {(tails is null ? Html.None : Figure("Tails", $"the noise's kurtosis, {usual}", tails, 150))}
            {Figure("Block variance", perBlock, Bars(picture, blocks, block => block.Variance, null, Tone.Up, Tone.Down), 130)}
            {Figure("Block kurtosis", "3 for a normal distribution; more means heavier tails", Bars(picture, blocks, block => block.Kurtosis, NormalKurtosis, Tone.Tails), 130)}
            """);
        return Html.Of($"""<div class="plots">{Legend(picture, (spread ?? tails) is not null)}{Captioned(name, Span(picture, offset), values.ToSvg(name, 280, ticks))}{derived}</div>""");

        Html Figure(string title, string note, Chart chart, int height) => Captioned(title, Html.Of($"{note}"), chart.ToSvg($"{title}: {note}", height, ticks));
    }

    /// <summary>The values alone, at half the size.</summary>
    public static Html CloseUp(Picture picture, string title)
    {
        var (values, offset) = Values(picture);
        return Captioned(title, Span(picture, offset), values.ToSvg(title, 190, TimeTicks.Of(picture)));
    }

    /// <summary>The values alone, without axes.</summary>
    public static Html Thumbnail(Picture picture) => picture.End - picture.From < 2 ? Html.None : Values(picture).Chart.ToSvg("The values around the change", 64, null);

    private static Html Captioned(string title, Html note, Html plot) => Html.Of($"<figure><figcaption><b>{title}</b> {note}</figcaption>{plot}</figure>");

    private static (Chart Chart, double Offset) Values(Picture picture)
    {
        var trace = picture.Trace;
        var inView = trace.Between(picture.From, picture.End);
        double range = inView.Max - inView.Min is var spread and > 1e-290 ? spread : Math.Max(Math.Abs(inView.Max), 1) / 10;

        // Labels of small movements around a large level would not fit the margin.
        double unit = Math.Pow(10, Math.Ceiling(Math.Log10(range)));
        double offset = Math.Abs(inView.Mean) > 1000 * range ? Math.Round(inView.Mean / unit) * unit : 0;
        var chart = new Chart(picture, inView.Min - offset - (Headroom * range), inView.Max - offset + (Headroom * range));
        int first = trace.BinAt(picture.From);
        chart.Line(picture.End - picture.From > DenseValues ? "values dense" : "values", Enumerable.Range(first, trace.Bins.Count - first).SelectMany(bin =>
            new[] { trace.Bins[bin].Moments.Min, trace.Bins[bin].Moments.Max }.Distinct().Select(value => ((double)trace.IndexOf(bin), value - offset))));
        foreach (var regime in picture.Regimes.Where(regime => regime.End > picture.From && !picture.IsRestless))
        {
            Band(chart, regime, offset, isRough: trace.Width > 1 && !regime.IsExact);
        }

        chart.Marks();
        return (chart, offset);
    }

    // Dense values cover the band, so its edges are drawn over them.
    private static void Band(Chart chart, Regime regime, double offset, bool isRough)
    {
        double deviation = Math.Sqrt(regime.Moments.Variance), middle = regime.Moments.Mean - offset;
        double low = middle - (BandDeviations * deviation), high = middle + (BandDeviations * deviation);
        chart.Box($"band {Spelling.Of(regime.Tone)}".TrimEnd(), regime.Start, regime.End, low, high, $"σ {(isRough ? "about " : "")}{Parts.Figure(deviation)}");
        chart.Level($"edge {Spelling.Of(regime.Tone)}", regime.Start, regime.End, low);
        chart.Level($"edge {Spelling.Of(regime.Tone)}", regime.Start, regime.End, high);
    }

    private static Chart Ratio(Picture picture)
    {
        var points = Curves.MovingRatio(picture).Select(point => (X: (double)point.Index, Y: Math.Max(Math.Log2(point.Ratio), LeastRatioLog2))).ToList();
        var steps = picture.Regimes.Where(_ => picture.IsSegmented)
            .Select(regime => (regime.Start, regime.End, Y: Math.Max(Math.Log2(regime.Moments.Variance / regime.Baseline), LeastRatioLog2))).ToList();
        double[] reach = [-1, 1, .. points.Select(point => point.Y).Concat(steps.Select(step => step.Y)).Where(double.IsFinite)];
        double low = reach.Min(), high = reach.Max();
        var chart = new Chart(picture, low - (Headroom * (high - low)), high + (Headroom * (high - low)));
        chart.LabelEvery(Math.Ceiling((high - low) / 5), power => power < 0 ? $"1/{Spelling.Figure(Math.Pow(2, -power))}" : Parts.Times(Math.Pow(2, power)));
        chart.Rule(0);
        chart.Line("ratio", points);
        steps.ForEach(step => chart.Level("step", step.Start, step.End, step.Y));
        chart.Marks();
        return chart;
    }

    // A bar takes the first of these tones that an incident in its block has.
    private static Chart Bars(Picture picture, IReadOnlyList<Block> blocks, Func<Moments, double> figure, double? rule, params Tone[] tones)
    {
        double highest = blocks.Select(block => figure(block.Moments)).Where(double.IsFinite).Append(rule ?? 0).Max();
        var chart = new Chart(picture, 0, highest > 1e-290 ? highest * (1 + Headroom) : 1);
        foreach (var (start, end, time, moments) in blocks)
        {
            double gap = 0.06 * (end - start);
            var mark = tones.SelectMany(tone => picture.Marks.Where(mark => mark.Tone == tone))
                .FirstOrDefault(mark => 2 * (Math.Min(mark.End, end) - Math.Max(mark.Start, start)) >= Math.Min(end - start, Math.Min(mark.End, picture.End) - mark.Start));
            chart.Box($"bar {Spelling.Of(mark?.Tone)}", start + gap, end - gap, 0, figure(moments), $"{Parts.Figure(figure(moments))} from {Parts.Place(time, start)}");
        }

        if (rule is { } level)
        {
            chart.Rule(level);
        }

        return chart;
    }

    private static Html Span(Picture picture, double offset)
    {
        var trace = picture.Trace;
        string minus = offset == 0 ? "" : $"minus {offset.ToString("G15", CultureInfo.InvariantCulture)}, ";
        return Html.Of($"{minus}{Parts.Between(trace.Bins[trace.BinAt(picture.From)].Time, picture.From, trace.LastTime, picture.End - 1)}");
    }

    private static Html Legend(Picture picture, bool hasRange)
    {
        var marks = picture.Marks.Where(mark => mark.End >= picture.From).ToList();
        var lasting = marks.Where(mark => mark.End > mark.Start).Select(mark => mark.Tone).ToHashSet();
        (bool Shown, string Style, string Text)[] keys =
        [
            (!picture.IsRestless, "band", "mean ± 2σ of each regime"),
            (hasRange, "usual", "usual range"),
            .. Enum.GetValues<Tone>().Select(tone => (lasting.Contains(tone), $"span {Spelling.Of(tone)}", ChangeText.NameOf(tone))),
            (marks.Count > 0, "change", "estimated change"),
            (marks.Any(mark => mark.Alarms.Count > 0), "alarm", marks.Any(mark => mark.Alarms.Count > 1) ? "alarm or update" : "alarm"),
            (picture.IsSegmented, "step", "variance of each segment"),
        ];
        return Html.Of($"""<ul class="legend">{keys.Where(key => key.Shown).Select(key => Html.Of($"""<li><i class="{key.Style}"></i>{key.Text}</li>"""))}</ul>""");
    }
}
