using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Files.Cells;

/// <summary>How one column writes its numbers. A cell in another unit is converted if only the scale differs, and otherwise is no number.</summary>
/// <param name="Mark">The decimal mark.</param>
/// <param name="Unit">The currency or unit that may stand beside a number.</param>
/// <param name="IsAbbreviated">Whether K, M, B and T stand for thousands to trillions.</param>
internal sealed record NumberStyle(DecimalMark Mark, string Unit, bool IsAbbreviated)
{
    public static NumberStyle Of(IEnumerable<string> cells, DecimalMark mark)
    {
        List<string> units = [.. cells.Select(cell => WrittenNumber.TrySplit(cell, out var number) ? number.Unit.ToString() : null).OfType<string>()];
        string usual = units.CountBy(unit => unit).OrderByDescending(unit => unit.Value).FirstOrDefault().Key ?? "";

        // K is also kelvin, unless it stands among millions or plain hundreds.
        bool abbreviated = usual == "K" ? units.Exists(unit => Magnitude(unit) > 1e3) || units.Count(unit => unit.Length == 0) > units.Count / 20
            : usual.Length == 0 || units.Count(unit => Magnitude(unit) > 1) > units.Count / 20;
        bool areBytes = units.Exists(unit => unit is [_, .., 'B'] and not "RUB" and not "THB");
        return new NumberStyle(mark, usual, abbreviated && !areBytes);
    }

    /// <summary>NaN and the infinities are read too.</summary>
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        if (PlainNumber.TryParseShort(MemoryMarshal.Cast<char, ushort>(cell), Mark == DecimalMark.Point ? '.' : ',', out value)
            || ((Mark == DecimalMark.Point || !cell.Contains('.')) && PlainNumber.TryParse(cell, out value)))
        {
            return true;
        }

        if (!WrittenNumber.TrySplit(cell, out var number) || !number.TryValue(Mark, out value))
        {
            return false;
        }

        double magnitude = IsAbbreviated ? Magnitude(number.Unit) : 1;
        value *= magnitude;
        return magnitude > 1 || number.Unit.IsEmpty || number.Unit.SequenceEqual(Unit) || Units.TryConvert(ref value, number.Unit, Unit);
    }

    private static double Magnitude(ReadOnlySpan<char> unit) => unit switch { "K" => 1e3, "M" or "Mil" => 1e6, "B" or "Bil" => 1e9, "T" or "Tri" => 1e12, _ => 1 };
}
