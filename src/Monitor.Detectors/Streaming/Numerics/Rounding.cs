using System.Globalization;

namespace Monitor.Detectors.Streaming.Numerics;

internal static class Rounding
{
    /// <summary>The last bit of an exponential can depend on the processor, and an event must not.</summary>
    public static double ToSixDigits(double value) => double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
