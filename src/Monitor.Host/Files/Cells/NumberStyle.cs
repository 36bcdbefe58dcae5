using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Files.Cells;

/// <summary>How one column writes its numbers. A cell in another unit is no number: 900 g is not more than 1 kg.</summary>
/// <param name="Mark">The decimal mark.</param>
/// <param name="Unit">The currency or unit that may stand beside a number.</param>
/// <param name="IsAbbreviated">Whether K, M, B and T stand for thousands to trillions.</param>
internal sealed record NumberStyle(DecimalMark Mark, string Unit, bool IsAbbreviated)
{
    public static NumberStyle Of(IEnumerable<string> cells, DecimalMark mark)
    {
        List<string> units = [.. cells.Select(cell => WrittenNumber.TrySplit(cell, out var number) ? number.Unit.ToString() : null).OfType<string>()];
        string usual = units.CountBy(unit => unit).OrderByDescending(unit => unit.Value).FirstOrDefault().Key ?? "";
        bool abbreviated = units.Count(unit => Magnitude(unit) > 1) > units.Count / 20 && (usual != "K" || units.Contains("M"));
        return new NumberStyle(mark, usual, abbreviated);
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
        return magnitude > 1 || number.Unit.IsEmpty || number.Unit.SequenceEqual(Unit);
    }

    private static double Magnitude(ReadOnlySpan<char> unit) => unit switch { "K" => 1e3, "M" => 1e6, "B" => 1e9, "T" => 1e12, _ => 1 };
}
