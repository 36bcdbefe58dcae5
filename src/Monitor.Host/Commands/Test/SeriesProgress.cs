using Monitor.Host.Commands.Input;

namespace Monitor.Host.Commands.Test;

/// <summary>Shows how far one series' test is. After a change is found its parts are tested, and nobody knows how many: the bar starts again and counts them.</summary>
internal sealed class SeriesProgress(ProgressBar bar, int index, int count, string name) : IProgress<double>
{
    private readonly Lock gate = new();
    private double share;
    private int part;

    public string Text => part == 0 ? $"testing {name}" : $"placing the changes of {name}, part {part}";

    public void Report(double value)
    {
        lock (gate)
        {
            // Threads may report neighbouring shares out of turn.
            (part, share) = value < share / 2 ? (part + 1, value) : (part, Math.Max(share, value));
            if (bar.IsDue)
            {
                bar.Show((index + share) / count, Text);
            }
        }
    }
}
