namespace Monitor.StreamingStudy;

/// <summary>A Markdown table whose rows are printed as they are measured.</summary>
internal sealed record Table(string[] Columns, IEnumerable<string[]> Rows)
{
    public void Write(TextWriter output)
    {
        foreach (var row in Rows.Prepend(Array.ConvertAll(Columns, _ => "---")).Prepend(Columns))
        {
            output.WriteLine($"| {string.Join(" | ", row)} |");
        }

        output.WriteLine();
    }
}
