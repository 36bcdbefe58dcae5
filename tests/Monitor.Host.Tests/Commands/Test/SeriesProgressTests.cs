using Monitor.Host.Commands.Input;
using Monitor.Host.Commands.Test;

namespace Monitor.Host.Tests.Commands.Test;

public class SeriesProgressTests
{
    [Theory]
    [InlineData(new[] { 0.02, 0.01, 0.5, 0.49, 1 }, "testing 'a'")]
    [InlineData(new[] { 0.5, 1, 0.01, 0.06, 0.01 }, "placing the changes of 'a', part 2")]
    public void A_bar_that_starts_again_says_why(double[] shares, string text)
    {
        using var bar = new ProgressBar(TextWriter.Null);
        var progress = new SeriesProgress(bar, 0, 1, "'a'");

        Array.ForEach(shares, progress.Report);

        Assert.Equal(text, progress.Text);
    }
}
