using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Files.Cells;

internal enum CellKind
{
    Missing,
    Number,
    Date,
    Clock,
    Text,
}

internal static class CellKinds
{
    /// <summary>What a cell could be, under any decimal mark and any order of day and month.</summary>
    public static CellKind Of(string cell)
    {
        if (MissingWords.Contains(cell))
        {
            return CellKind.Missing;
        }

        if (PlainNumber.TryParse(cell, out _))
        {
            return CellKind.Number;
        }

        if (DateScanner.TryScan(cell, out var date))
        {
            if (date.TryResolve(DateOrder.Dmy, out _) || date.TryResolve(DateOrder.Mdy, out _) || date.TryResolve(DateOrder.Ymd, out _))
            {
                return CellKind.Date;
            }

            if (date.IsClockAlone)
            {
                return CellKind.Clock;
            }
        }

        return WrittenNumber.TrySplit(cell, out var number) && (number.TryValue(DecimalMark.Point, out _) || number.TryValue(DecimalMark.Comma, out _))
            ? CellKind.Number
            : CellKind.Text;
    }

    public static bool IsData(this CellKind kind) => kind is CellKind.Number or CellKind.Date or CellKind.Clock;
}
