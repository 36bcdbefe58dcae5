using System.Diagnostics;
using System.Globalization;

namespace Monitor.Host.Commands.Input;

/// <summary>One line on a terminal that shows how far a long job is. It draws nothing elsewhere, and any thread may use it.</summary>
internal sealed class ProgressBar(TextWriter error) : IDisposable
{
    private const int Cells = 24;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly bool isTerminal = error == Console.Error && !Console.IsErrorRedirected;
    private readonly Lock drawing = new();
    private long lastDrawn = Stopwatch.GetTimestamp();
    private int drawnLength;

    /// <summary>Whether <see cref="Show"/> would draw now, so that its text need not be made in vain.</summary>
    public bool IsDue => isTerminal && Stopwatch.GetElapsedTime(Volatile.Read(ref lastDrawn)) >= Pause;

    /// <param name="share">From 0 to 1; null where the end is not known.</param>
    /// <param name="text">A few words, such as a count.</param>
    public void Show(double? share, string text)
    {
        lock (drawing)
        {
            if (IsDue)
            {
                string line = share is not { } known ? text
                    : string.Create(CultureInfo.InvariantCulture, $"[{new string('#', (int)(Math.Clamp(known, 0, 1) * Cells)),-Cells}] {100 * known,3:F0}%  {text}");
                error.Write($"\r{line.PadRight(drawnLength)}");
                (drawnLength, lastDrawn) = (line.Length, Stopwatch.GetTimestamp());
            }
        }
    }

    /// <summary>Call this before printing anything else.</summary>
    public void Clear()
    {
        lock (drawing)
        {
            if (drawnLength > 0)
            {
                error.Write($"\r{new string(' ', drawnLength)}\r");
                drawnLength = 0;
            }
        }
    }

    public void Dispose() => Clear();
}
