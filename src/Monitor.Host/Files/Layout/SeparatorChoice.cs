using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Host.Files.Rows;
using Monitor.Host.Files.Text;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the separator: the one under which most of the text reads as numbers and times.</summary>
internal static class SeparatorChoice
{
    private const int SampleRows = 200;

    public static char Of(InputFile file, ReadOptions options)
    {
        if (file.Start.TrimStart('"') is ['s', 'e', 'p', '=', var declared and (',' or ';' or '\t' or '|'), '\r' or '\n' or '"', ..])
        {
            return declared;
        }

        (char Separator, TableShape Shape) Try(char separator)
        {
            using var rows = new CsvRows(file.OpenText(), separator);
            return (separator, new TableShape(SampleRow.Take(rows, SampleRows), options.HeaderLine));
        }

        var best = "\t;|".Select(Try).MaxBy(trial => trial.Shape.Understood);
        var commas = Try(',');
        if (best.Shape.Width == 1 && commas.Shape.Understood > 0 && best.Shape.Understood >= 0.9 * commas.Shape.Understood)
        {
            best = commas.Shape.Width == 1 || CommasAreInNumbers(commas.Shape, file, options) ? best : commas;
        }
        else if (commas.Shape.Understood > best.Shape.Understood)
        {
            best = commas;
        }

        return !best.Shape.HasFullHeader && BlanksDoBetter(Try(' ').Shape, best.Shape, best.Separator) ? ' ' : best.Separator;
    }

    public static string NameOf(char separator) => separator switch
    {
        ',' => "commas",
        ';' => "semicolons",
        '\t' => "tabs",
        ' ' => "blanks",
        _ => $"'{separator}'",
    };

    // Blanks also stand within names, numbers and dates, so they have to do clearly better.
    private static bool BlanksDoBetter(TableShape blanks, TableShape rival, char separator)
    {
        bool rivalStillSplits = rival.Width > 1 && blanks.Data.Exists(row => row.Cells.Any(cell => cell.Contains(separator) && CellKinds.Of(cell) == CellKind.Text));
        bool isUnopposed = rival.Width <= 1 && blanks.HasFullHeader && !rival.Data.Exists(row => row.KindAt(0) == CellKind.Number && !row[0].Contains(' '));
        return blanks.Width > 1 && !rivalStillSplits && blanks.Understood > (isUnopposed ? 1 : 1.5) * rival.Understood;
    }

    // Every line, such as 12,5, is both one number and two.
    private static bool CommasAreInNumbers(TableShape split, InputFile file, ReadOptions options)
    {
        var data = split.Data;
        bool looksLikeOne = data.Exists(row => row[1] is ['0', >= '0' and <= '9', ..] || row[0] == "-0");
        if (options.DecimalMark == DecimalMark.Comma || split.Above is [.., { Count: 1 }] || (!split.HasFullHeader && (looksLikeOne || data.Exists(row => row.Count == 1))))
        {
            return true;
        }

        // Perhaps one name with its unit: Pressure, bar.
        string[] lines = file.Start.ReplaceLineEndings("\n").Split('\n');
        looksLikeOne |= split.Header is { } header && lines.ElementAtOrDefault((int)header.Line - 1)?.Contains(", ", StringComparison.Ordinal) == true;
        var first = new Column(0, [], data);
        return !looksLikeOne && (split.HasFullHeader || first.CountsRows || (first.IsMonotone && !first.Repeats)) ? false : throw file.Error(
            data[0].Line,
            $"{Excerpt.Of(string.Join(',', data[0].Cells))} could be one number or several. Give --separator comma for columns, or --separator none for one number a line.");
    }
}
