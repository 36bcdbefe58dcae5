using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Settles whether 1,234 is a little over one or over a thousand: from its column, else from the whole file, else from the separator.</summary>
internal sealed class DecimalChoice(Table table, List<string> warnings)
{
    private readonly bool hasCommas = table.OfKind(CellKind.Number).Any(column => column.Cells.Any(cell => cell.Contains(',')));
    private Votes? ofTable;
    private bool hasWarned;

    public DecimalMark Of(Column column)
    {
        var own = new Votes();
        foreach (var row in table.Sample)
        {
            own.Add(row[column.Index], row.Line);
        }

        // Most people mean 1.234 as it stands, so where commas split the columns the file need not be searched.
        if (own.Winner is not null || (table.Separator is ',' or null && !hasCommas && !own.SuggestsThousands))
        {
            return own.Winner ?? DecimalMark.Point;
        }

        ofTable ??= Search();
        if ((own.Doubtful ?? (ofTable.Winner is null ? ofTable.Doubtful : null)) is not var (line, cell))
        {
            return ofTable.Winner ?? DecimalMark.Point;
        }

        bool hasComma = cell.Contains(',');
        var mark = ofTable.Winner ?? Likely(hasComma, own.SuggestsThousands)
            ?? throw table.File.Error(line, $"no number shows whether {Excerpt.Of(cell)} has decimals or thousands. Give --decimal point or --decimal comma.");
        bool isThousands = hasComma == (mark == DecimalMark.Point);
        bool goesAgainstItsLook = isThousands ? !own.HasWhole : own.SuggestsThousands;
        if (!hasWarned && (ofTable.Winner is null ? hasComma || table.Separator == ';' : goesAgainstItsLook))
        {
            hasWarned = true;
            string other = mark == DecimalMark.Point ? "comma" : "point";
            warnings.Add($"numbers such as {Excerpt.Of(cell)} are read as {(isThousands ? "thousands" : "decimals")}. If that is wrong, give --decimal {other}.");
        }

        return mark;
    }

    private DecimalMark? Likely(bool hasComma, bool suggestsThousands) => (hasComma, table.Separator, suggestsThousands) switch
    {
        (true, ',' or null, _) or (false, _, false) or (false, null, _) => DecimalMark.Point,
        (true, ';', false) => DecimalMark.Comma,
        _ => null,
    };

    private Votes Search()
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
        return votes;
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

        /// <summary>Beside 987, a number such as 1.234 is likely to be in the thousands.</summary>
        public bool SuggestsThousands => hasHundreds && hasSmall;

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
                hasHundreds |= point == comma && Math.Abs(point) is >= 100 and < 1000;
                hasSmall |= point != comma && Math.Min(Math.Abs(point), Math.Abs(comma)) < 10;
            }
        }
    }
}
