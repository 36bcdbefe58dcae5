namespace Monitor.Host.Decoding.Values;

internal enum DecimalMark
{
    Point,
    Comma,
}
