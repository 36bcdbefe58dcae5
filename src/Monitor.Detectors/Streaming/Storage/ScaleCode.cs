namespace Monitor.Detectors.Streaming.Storage;

/// <summary>A factor on a series' scale in one byte, in steps of a sixteenth of an octave.</summary>
internal static class ScaleCode
{
    private const double CodesPerOctave = 16;

    private static readonly double[] Scales = [.. Enumerable.Range(sbyte.MinValue, 256).Select(step => Math.Pow(2, step / CodesPerOctave))];

    public static sbyte Encode(double scale) => (sbyte)Math.Clamp(Math.Round(CodesPerOctave * Math.Log2(scale)), sbyte.MinValue, sbyte.MaxValue);

    public static double Decode(sbyte code) => Scales[code - sbyte.MinValue];
}
