using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Plots;

namespace Monitor.Host.Tests.Page;

public sealed class TraceTests
{
    [Fact]
    public void A_long_series_keeps_its_size_its_spike_and_its_moments()
    {
        double[] values = [.. Samples.Step(60_000, 40_001).Select(value => 1e9 + value)];
        values[12_345] += 500;
        double mean = values.Average(value => value - 1e9);
        double Moment(int power) => values.Average(value => Math.Pow(value - 1e9 - mean, power));

        var trace = Trace.Of(Samples.History(values));
        var all = trace.Between(0, values.Length);

        Assert.InRange(trace.Bins.Count, Trace.MaxBins / 2, Trace.MaxBins);
        Assert.Equal(values[12_345], trace.Bins[(int)(12_345 / trace.Width)].Moments.Max);
        Assert.Equal(Samples.Start.AddSeconds(trace.IndexOf(9)), trace.Bins[9].Time);
        Assert.Equal(values.Length, all.Count);
        Assert.Equal(1, all.Variance / (Moment(2) * values.Length / (values.Length - 1)), 1e-6);
        Assert.Equal(1, all.Kurtosis / (Moment(4) / Math.Pow(Moment(2), 2)), 1e-6);
    }

    [Fact]
    public void A_short_series_is_exact()
    {
        var moments = Trace.Of(new SeriesHistory(10, [100, 1, 2, 3, 6, 100], null)).Between(11, 15);

        Assert.Equal(14.0 / 3, moments.Variance, 1e-12);
        Assert.Equal(2, moments.Kurtosis, 1e-12);
    }
}
