namespace Monitor.Host.Commands.Test;

/// <summary>The choices of <c>--method</c>.</summary>
internal enum Method
{
    Fourier,
    Gini,
    Log,
    Cf,
    Max,
    Cusum,
    Mosum,
    Mood,
    Segment,
    Ratio,
    BaiPerron,
}
