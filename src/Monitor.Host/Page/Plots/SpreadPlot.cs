using System.Globalization;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Plots;

/// <summary>The spread or the kurtosis that the long memory reads, over the range that it takes as usual, on a logarithmic axis.</summary>
internal static class SpreadPlot
{
    // In decades. A flatline's spread is 0, which the axis cannot show, and an idle machine's must not squeeze the top of the range.
    private const double DeepestBelowUsual = 3;
    private const double LeastHeight = 0.6;
    private const double Headroom = 0.08;
    private const int MostLabels = 6;

    private static readonly double[][] LabelsInDecade = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]];

    /// <summary>Null where no reading is known in view.</summary>
    public static Chart? Of(Picture picture, Func<Bin, SpreadReading?> readingOf)
    {
        var readings = InView(picture, readingOf).Where(bin => bin.Reading.UsualHigh > 0).ToList();
        if (readings.Count < 2)
        {
            return null;
        }

        double floor = readings.Min(bin => Math.Log10(bin.Reading.UsualHigh)) - DeepestBelowUsual;
        double Height(double spread) => Math.Max(Math.Log10(spread), floor);
        double low = readings.Min(bin => Height(Math.Min(bin.Reading.Least, bin.Reading.UsualLow > 0 ? bin.Reading.UsualLow : bin.Reading.UsualHigh)));
        double high = readings.Max(bin => Height(Math.Max(bin.Reading.Most, bin.Reading.UsualHigh)));
        double margin = Math.Max(Headroom * (high - low), (LeastHeight - (high - low)) / 2);
        var chart = new Chart(picture, low - margin, high + margin, Labels(low - margin, high + margin));

        var steps = readings.Where((bin, i) => i == 0 || (bin.Reading.UsualLow, bin.Reading.UsualHigh) != (readings[i - 1].Reading.UsualLow, readings[i - 1].Reading.UsualHigh)).ToList();
        IEnumerable<(double X, double Y)> Edge(Func<SpreadReading, double> height) => steps.SelectMany((step, i) =>
            new[] { step.Index, i + 1 < steps.Count ? steps[i + 1].Index : picture.End }.Select(index => ((double)index, height(step.Reading))));
        var top = Edge(reading => Height(reading.UsualHigh)).ToList();
        chart.Area("usual", [.. top, .. Edge(reading => reading.UsualLow > 0 ? Height(reading.UsualLow) : low - margin).Reverse()]);
        chart.Line("usual-edge", top);
        chart.Line(picture.Trace.Width > 1 ? "spread dense" : "spread", Corners(
            [.. readings.SelectMany(bin => new[] { bin.Reading.Least, bin.Reading.Most }.Distinct().Select(spread => ((double)bin.Index, Height(spread))))]));
        chart.Marks();
        return chart;
    }

    /// <summary>Says so if a change of variance in view never leaves the usual range, lest the plot seem to deny it.</summary>
    public static Html Caveat(Picture picture)
    {
        var readings = InView(picture, bin => bin.Spread).ToList();
        bool StaysInside(Mark mark) => readings.Where(bin => bin.Index + picture.Trace.Width > mark.Start && bin.Index < mark.End).ToList() is [_, ..] during
            && during.TrueForAll(bin => mark.Tone == Tone.Up ? bin.Reading.Most <= bin.Reading.UsualHigh : bin.Reading.Least >= bin.Reading.UsualLow);
        return picture.Marks.Any(mark => mark.Tone is Tone.Up or Tone.Down && StaysInside(mark))
            ? Parts.Note("An incident can lie within this range. The memory also reads other windows, slow swings, and the spread for the level and the time of day; "
                + "a steady series pages for any change; and a young series learns a new spread at once.")
            : Html.None;
    }

    private static IEnumerable<(long Index, SpreadReading Reading)> InView(Picture picture, Func<Bin, SpreadReading?> readingOf) =>
        from bin in picture.Trace.Bins.Index().Skip(picture.Trace.BinAt(picture.From))
        let reading = readingOf(bin.Item)
        where reading is not null
        select (picture.Trace.IndexOf(bin.Index), reading.Value);

    // The memory reads once in several values, and a line through the last of each run has no stairs.
    private static IEnumerable<(double X, double Y)> Corners(List<(double X, double Y)> points) =>
        points.Where((point, i) => i == 0 || i == points.Count - 1 || points[i + 1].Y != point.Y || point.X - points[i - 1].X > 1 || (i >= 20 && points[i - 20].Y == point.Y));

    /// <summary>Round labels for an axis in decades.</summary>
    public static List<(double At, string Text)> Labels(double low, double high)
    {
        var all = LabelsInDecade.Select(digits => (
            from decade in Enumerable.Range((int)Math.Floor(low), (int)(high - low) + 2)
            from digit in digits
            let at = decade + Math.Log10(digit)
            where at >= low && at <= high
            select (at, decade is >= -4 and < 5 ? Parts.Figure(digit * Math.Pow(10, decade)) : string.Create(CultureInfo.InvariantCulture, $"{digit}e{decade}"))).ToList()).ToList();
        return all.Find(labels => labels.Count <= MostLabels) ?? [.. all[^1].Where((_, i) => i % ((all[^1].Count / MostLabels) + 1) == 0)];
    }
}
