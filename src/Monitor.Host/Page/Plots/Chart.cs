using System.Globalization;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Monitor.Host.Page.Plots;

/// <summary>One plot over the part of a series that is in view. Shapes are named by their CSS classes.</summary>
internal sealed class Chart
{
    private const int TopMargin = 6;
    private const int LabelHeight = 24;

    // More lines than this would hide the values, so they shrink to ticks.
    private const int MostMarkLines = 8;

    private readonly PlotModel model = new() { PlotAreaBorderThickness = new OxyThickness(0), Padding = new OxyThickness(0) };
    private readonly SvgCanvas canvas = new();
    private readonly Picture picture;
    private readonly LinearAxis vertical;

    public Chart(Picture picture, double low, double high, IReadOnlyList<(double At, string Text)>? labels = null)
    {
        this.picture = picture;
        vertical = Styled(labels is null ? new LinearAxis { IntervalLength = 36, LabelFormatter = Label } : new FixedTicksAxis(labels));
        (vertical.Position, vertical.Minimum, vertical.Maximum) = (AxisPosition.Left, low, high);
        vertical.MajorGridlineStyle = LineStyle.Solid;
    }

    /// <summary>Puts the vertical axis' labels at multiples of a step.</summary>
    public void LabelEvery(double step, Func<double, string> label) => (vertical.MajorStep, vertical.MinorStep, vertical.LabelFormatter) = (step, step, label);

    public void Line(string style, IEnumerable<(double X, double Y)> points, string? title = null, bool isBeneath = false)
    {
        var line = new LineSeries { Color = canvas.Style(style), MinimumSegmentLength = 0.5, ToolTip = title };
        line.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        model.Series.Insert(isBeneath ? 0 : model.Series.Count, line);
    }

    public void Level(string style, long start, long end, double level)
    {
        if (level >= vertical.Minimum && level <= vertical.Maximum)
        {
            Line(style, [(Math.Max(start, picture.From), level), (end, level)]);
        }
    }

    public void Rule(double level) => Level("rule", picture.From, picture.End, level);

    public void Box(string style, double start, double end, double low, double high, string? title = null)
    {
        if (end > picture.From && double.IsFinite(low) && double.IsFinite(high))
        {
            model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = Math.Max(start, picture.From),
                MaximumX = Math.Min(end, picture.End),
                MinimumY = Math.Max(low, vertical.Minimum),
                MaximumY = Math.Min(high, vertical.Maximum),
                Fill = canvas.Style(style),
                Layer = AnnotationLayer.BelowSeries,
                ToolTip = title,
            });
        }
    }

    public void Area(string style, IEnumerable<(double X, double Y)> outline)
    {
        var area = new PolygonAnnotation { Fill = canvas.Style(style), Layer = AnnotationLayer.BelowSeries, MinimumSegmentLength = 0.5 };
        area.Points.AddRange(outline.Select(point => new DataPoint(point.X, point.Y)));
        model.Annotations.Add(area);
    }

    /// <summary>Shades the incidents, and draws a line at each change and alarm. The lines lie beneath the values, so that they hide no jump.</summary>
    public void Marks()
    {
        var marks = picture.Marks.Where(mark => mark.End >= picture.From && mark.Start < picture.End).ToList();
        double low = vertical.Minimum, high = vertical.Maximum;
        double foot = marks.Count <= MostMarkLines ? low : high - (0.05 * (high - low));
        foreach (var mark in marks)
        {
            string tone = Spelling.Of(mark.Tone);
            if (mark.End > mark.Start)
            {
                Box($"span {tone}", mark.Start, mark.End, low, high, mark.Title);
            }

            if (mark.Start >= picture.From && (foot == low || mark.Alarms.Count == 0))
            {
                Line($"change {tone}", [(mark.Start, foot), (mark.Start, high)], mark.Title, isBeneath: true);
            }

            foreach (long alarm in mark.Alarms.Where(alarm => alarm >= picture.From && alarm < picture.End))
            {
                Line($"alarm {tone}", [(alarm, foot), (alarm, high)], mark.Title, isBeneath: true);
            }
        }
    }

    /// <param name="description">For a screen reader.</param>
    /// <param name="height">In pixels. The width is that of the page.</param>
    /// <param name="ticks">The labels below; null leaves out both axes.</param>
    public Html ToSvg(string description, int height, IReadOnlyList<Tick>? ticks)
    {
        // The canvas finds each tick by its index.
        List<(double, string)> indices = [.. (ticks ?? []).Select(tick => (tick.Index, tick.Index.ToString(CultureInfo.InvariantCulture)))];
        var horizontal = Styled(new FixedTicksAxis(indices) { Position = AxisPosition.Bottom, Minimum = picture.From, Maximum = picture.End });
        horizontal.MajorGridlineStyle = LineStyle.Solid;
        horizontal.IsAxisVisible = vertical.IsAxisVisible = ticks is not null;
        canvas.Ticks = ticks ?? [];
        model.Axes.Add(horizontal);
        model.Axes.Add(vertical);
        model.PlotMargins = ticks is null ? new OxyThickness(0) : new OxyThickness(0, TopMargin, 0, LabelHeight);
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, new OxyRect(0, 0, SvgCanvas.Width, height));

        // OxyPlot keeps an exception to itself and draws its stack trace.
        return model.GetLastPlotException() is { } error ? throw new InvalidOperationException("A plot could not be drawn.", error) : canvas.ToSvg(description, height);
    }

    private static string Label(double value) =>
        value.ToString(value == 0 || Math.Abs(value) is >= 1e-4 and < 1e6 ? "0.#######" : "0.###e0", CultureInfo.InvariantCulture);

    private LinearAxis Styled(LinearAxis axis)
    {
        (axis.TickStyle, axis.AxisTickToLabelDistance, axis.MajorGridlineColor) = (TickStyle.None, 7, canvas.Style("grid"));
        return axis;
    }

    private sealed class FixedTicksAxis(IReadOnlyList<(double At, string Text)> ticks) : LinearAxis
    {
        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            majorLabelValues = majorTickValues = [.. ticks.Select(tick => tick.At)];
            minorTickValues = [];
        }

        protected override string FormatValueOverride(double x) => ticks.FirstOrDefault(tick => tick.At == x).Text ?? "";
    }
}
