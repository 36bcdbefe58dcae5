namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Fading moments of the latest returns, each divided by a moving scale so that a storm leaves them as they are.</summary>
internal struct ReturnShape
{
    /// <summary>About how many returns the moments rest on.</summary>
    public const int Length = 200;

    private const int ScaleLength = 20;

    // One return, in moving scales, must not make a change of kurtosis alone.
    private const double LargestSize = 8;

    private double scale;
    private double mean;
    private double square;
    private double fourth;

    public long Count { get; private set; }

    public readonly double Kurtosis => fourth / (square * square);

    /// <summary>The log of the root mean square over the mean size (Geary, 1935), which is steadier than the kurtosis.</summary>
    public readonly double LogGeary => Count == 0 ? 0 : (float)Math.Log(Math.Sqrt(square) / mean);

    public void Add(double size)
    {
        var relative = Count == 0 ? 1 : double.MinNative(size / scale, LargestSize);
        Count++;
        scale = Count == 1 ? size : scale * (1 + ((relative - 1) / Math.Min(Count, ScaleLength)));
        var gain = 1.0 / Math.Min(Count, Length);
        mean += gain * (relative - mean);
        square += gain * ((relative * relative) - square);
        fourth += gain * ((relative * relative * relative * relative) - fourth);
    }
}
