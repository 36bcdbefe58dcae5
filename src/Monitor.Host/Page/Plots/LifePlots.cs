using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Plots;

/// <summary>A series' whole life with its incidents, to check by eye whether it has done this before. The horizontal axis counts stretches.</summary>
internal sealed class LifePlots
{
    private const double Headroom = 0.06;
    private const double NormalKurtosis = 3;

    // In stretches, so that a short incident can be seen.
    private const double NarrowestMark = 0.5;

    // In decades below the roughest block. A flatline's spread is 0, which the axis cannot show.
    private const double DeepestSpread = 4;

    private readonly Life life;
    private readonly DateTime? lastTime;
    private readonly Picture picture;
    private readonly List<(double Start, double End, ChangeEvent Change)> incidents;

    /// <param name="life">At least two stretches.</param>
    /// <param name="lastTime">The time of its last value.</param>
    /// <param name="episodes">Those from before it, as of an earlier life of the series, are left out.</param>
    public LifePlots(Life life, DateTime? lastTime, IEnumerable<Episode> episodes)
    {
        (this.life, this.lastTime) = (life, lastTime);
        var trace = new Trace();
        foreach (var stretch in life.Stretches)
        {
            trace.Add(0, stretch.Time);
        }

        picture = new Picture(trace, Transform.None, [], []);
        incidents =
        [
            .. episodes.Where(episode => !episode.IsNotice && PlaceOf(episode.Latest.OpenedTime, episode.Alarm) >= 0).Select(episode => (
                Math.Max(0, PlaceOf(episode.Latest.ChangeTime, episode.Start)),
                episode.IsOpen ? picture.End : PlaceOf(episode.Latest.DetectedTime, episode.Latest.DetectedIndex),
                episode.Latest)),
        ];
    }

    public Html ToHtml()
    {
        var ticks = Ticks();
        var span = Parts.Between(life.Stretches[0].Time, life.FirstIndex, lastTime, life.FirstIndex + life.Count - 1);
        var (range, offset) = Range();
        string minus = offset == 0 ? "" : $", minus {offset.ToString("G15", CultureInfo.InvariantCulture)}";
        var tones = incidents.Select(incident => ChangeText.ToneOf(incident.Change)).Distinct().Order();
        return Html.Of($"""
            <div class="heading"><span>{span}, in bars of {Parts.Count(life.Width, "value")}</span>
            <ul class="legend">{tones.Select(tone => Html.Of($"""<li><i class="span {Spelling.Of(tone)}"></i>{ChangeText.NameOf(tone)}</li>"""))}</ul></div>
            {Figure("Range", $"from the least to the greatest value{minus}", range, 150)}
            {Figure("Spread", $"the noise's standard deviation, from the calmest to the roughest {Parts.Count(LifeHistory.BlockLength, "value")}", Spread(), 150)}
            {Figure("Tails", "the kurtosis of the steps between values; 3 for a normal distribution", Tails(), 110)}
            """);

        Html Figure(string title, string note, Chart? chart, int height) => chart is null
            ? Html.None
            : Html.Of($"<figure><figcaption><b>{title}</b> {note}</figcaption>{chart.ToSvg($"{title} over its whole life", height, ticks)}</figure>");
    }

    private IReadOnlyList<Tick> Ticks()
    {
        var ticks = TimeTicks.Of(picture);
        bool countsStretches = ticks.SequenceEqual(TimeTicks.ByIndex(picture.From, picture.End));
        return countsStretches ? [.. ticks.Select(tick => new Tick(tick.Index, Parts.Number(life.FirstIndex + (tick.Index * life.Width))))] : ticks;
    }

    // By time where there is one, since a series that was forgotten counts its values anew.
    private double PlaceOf(DateTime? time, long index)
    {
        if (time is null || life.Stretches[0].Time is null)
        {
            return (double)(index - life.FirstIndex) / life.Width;
        }

        int place = life.Stretches.ToList().FindLastIndex(stretch => stretch.Time <= time);
        if (place < 0)
        {
            return -1;
        }

        var (start, end) = (life.Stretches[place].Time!.Value, place + 1 < life.Stretches.Count ? life.Stretches[place + 1].Time : lastTime);
        return place + (end > start ? Math.Min(1, (time.Value - start) / (end.Value - start)) : 0);
    }

    private (Chart Chart, double Offset) Range()
    {
        double low = life.Stretches.Min(stretch => stretch.Low), high = life.Stretches.Max(stretch => stretch.High);
        double range = high - low > 1e-290 ? high - low : Math.Max(Math.Abs(high), 1) / 10;

        // Labels of small movements around a large level would not fit the margin.
        double unit = Math.Pow(10, Math.Ceiling(Math.Log10(range)));
        double offset = Math.Abs(low) > 1000 * range ? Math.Round(low / unit) * unit : 0;
        return (Bars(low - offset, low - offset + range, null, stretch => (stretch.Low - offset, stretch.High - offset), stretch => $"{Parts.Figure(stretch.Low)} to {Parts.Figure(stretch.High)}"), offset);
    }

    private Chart? Spread()
    {
        var moving = life.Stretches.Where(stretch => stretch.MostSpread > 0).ToList();
        if (moving.Count == 0)
        {
            return null;
        }

        double high = Math.Log10(moving.Max(stretch => stretch.MostSpread));
        double low = Math.Clamp(Math.Log10(moving.Min(stretch => stretch.LeastSpread > 0 ? stretch.LeastSpread : stretch.MostSpread)), high - DeepestSpread, high - 0.6);
        double Height(double spread) => Math.Max(Math.Log10(spread), low);
        var chart = Bars(
            low, high, SpreadPlot.Labels, stretch => (Height(stretch.LeastSpread), Height(stretch.MostSpread)),
            stretch => $"{Parts.Figure(stretch.LeastSpread)} to {Parts.Figure(stretch.MostSpread)}");
        chart.Line("spread", life.Stretches.Index().Where(bar => bar.Item.MostSpread >= 0).Select(bar => (bar.Index + 0.5, Height(bar.Item.MostSpread))));
        return chart;
    }

    private Chart Tails()
    {
        double high = life.Stretches.Select(stretch => stretch.Kurtosis).Where(double.IsFinite).Append(NormalKurtosis).Max();
        var chart = Bars(0, high, null, stretch => (0, stretch.Kurtosis), stretch => Parts.Figure(stretch.Kurtosis));
        chart.Rule(NormalKurtosis);
        return chart;
    }

    private Chart Bars(double low, double high, Func<double, double, List<(double, string)>>? labels, Func<LifeStretch, (double Low, double High)> extent, Func<LifeStretch, string> words)
    {
        double margin = Headroom * (high - low);
        var chart = new Chart(picture, low - margin, high + margin, labels?.Invoke(low - margin, high + margin));
        foreach (var (start, end, change) in incidents)
        {
            double first = Math.Min(start, picture.End - NarrowestMark);
            chart.Box(
                $"span {Spelling.Of(ChangeText.ToneOf(change))}", first, Math.Max(end, first + NarrowestMark), low - margin, high + margin,
                $"{ChangeText.Headline(change)} from {Parts.Place(change.ChangeTime, change.ChangeIndex)}");
        }

        foreach (var (place, stretch) in life.Stretches.Index())
        {
            // A bar without height would vanish.
            var (foot, top) = extent(stretch);
            chart.Box("bar", place + 0.1, place + 0.9, Math.Min(foot, top - (margin / 2)), top, $"{words(stretch)} from {Parts.Place(stretch.Time, life.FirstIndex + (place * life.Width))}");
        }

        return chart;
    }
}
