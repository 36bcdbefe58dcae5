using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Settles whether 1,234 is a little over one or over a thousand: from its column, else from the other columns, else from the whole file.</summary>
internal sealed class DecimalChoice(Table table, List<string> warnings)
{
    private readonly bool hasCommas = table.OfKind(CellKind.Number).Any(column => column.Cells.Any(cell => cell.Contains(',')));
    private DecimalMark? ofTable;
    private bool hasWarned;

    public DecimalMark Of(Column column)
    {
        var votes = new Votes();
        foreach (var row in table.Sample)
        {
            votes.Add(row[column.Index], row.Line);
        }

        // Most people mean 1.234 as it stands, so where commas split the columns nothing else need be asked.
        var mark = votes.Winner ?? (table.Separator is ',' or null && !hasCommas ? DecimalMark.Point : ofTable ??= OfTable());
        if (votes is { Winner: null, Doubtful.Cell: var cell } && cell.Contains(mark == DecimalMark.Point ? ',' : '.') && !votes.HasWhole)
        {
            Warn(cell, mark);
        }

        return mark;
    }

    private void Warn(string cell, DecimalMark mark)
    {
        if (!hasWarned)
        {
            warnings.Add($"numbers such as {Excerpt.Of(cell)} are read as {(cell.Contains(mark == DecimalMark.Point ? ',' : '.') ? "thousands" : "decimals")}. If that is wrong, give --decimal {(mark == DecimalMark.Point ? "comma" : "point")}.");
        }

        hasWarned = true;
    }

    private DecimalMark OfTable()
    {
        int[] columns = [.. table.Columns.Where(column => column.Kind is CellKind.Number or CellKind.Missing).Select(column => column.Index)];
        var votes = new Votes();
        table.Scan(row =>
        {
            foreach (int column in columns)
            {
                votes.Add(row[column], row.Line);
            }

            return votes.Winner is null || row.Line < table.Sample[^1].Line;
        });
        if (votes.Winner is not null || votes.Doubtful is not var (line, cell))
        {
            return votes.Winner ?? DecimalMark.Point;
        }

        // Beside 987, a number such as 1.234 is likely to be in the thousands.
        bool hasComma = cell.Contains(',');
        DecimalMark? likely = (hasComma, table.Separator) switch
        {
            (true, ',' or null) => DecimalMark.Point,
            (true, ';') when !votes.HasHundreds => DecimalMark.Comma,
            (false, _) when !votes.HasHundreds => DecimalMark.Point,
            _ => null,
        };
        if (likely is not { } mark)
        {
            throw table.File.Error(line, $"no number shows whether {Excerpt.Of(cell)} has decimals or thousands. Give --decimal point or --decimal comma.");
        }

        if (hasComma || table.Separator == ';')
        {
            Warn(cell, mark);
        }

        return mark;
    }

    private sealed class Votes
    {
        private long lead;
        private bool hasSmall;
        private bool hasHundreds;

        public DecimalMark? Winner => lead > 0 ? DecimalMark.Point : lead < 0 ? DecimalMark.Comma : null;

        /// <summary>The first number that both marks read, each in its own way.</summary>
        public (long Line, string Cell)? Doubtful { get; private set; }

        public bool HasWhole { get; private set; }

        public bool HasHundreds => hasHundreds && hasSmall;

        public void Add(ReadOnlySpan<char> cell, long line)
        {
            if (!WrittenNumber.TrySplit(cell, out var number))
            {
                return;
            }

            bool byPoint = number.TryValue(DecimalMark.Point, out double point), byComma = number.TryValue(DecimalMark.Comma, out double comma);
            lead += (byPoint ? 1 : 0) - (byComma ? 1 : 0);
            if (byPoint && byComma)
            {
                Doubtful ??= point != comma ? (line, cell.ToString()) : null;
                HasWhole |= point == comma;
                hasHundreds |= point == comma && Math.Abs(point) is >= 500 and < 1000;
                hasSmall |= point != comma && Math.Min(Math.Abs(point), Math.Abs(comma)) < 2;
            }
        }
    }
}
