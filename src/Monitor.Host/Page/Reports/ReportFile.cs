using Monitor.Host.Configuration;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Reports;

/// <summary>What both reports share: the frame, the limit on their size, and the file.</summary>
internal static class ReportFile
{
    /// <summary>Each series drawn adds up to 100 KB.</summary>
    public const int MostDrawn = 40;

    public static void Write(string path, string source, string lead, long seriesCount, IReadOnlyList<(string Name, string Finding, Html Body)> drawn)
    {
        var numbered = drawn.Select((series, index) => (series.Name, series.Finding, series.Body, Anchor: $"series-{index + 1}")).ToList();
        var contents = drawn.Count < 2 ? Html.None : Parts.Table(
            numbered, new("Series", series => Html.Of($"""<a class="name" href="#{series.Anchor}">{series.Name}</a>""")), new("Finding", series => series.Finding));
        string title = source == "-" ? "standard input" : Path.GetFileName(source);
        var document = Document.Report(title, Html.Of($"""
            <h1>{title}</h1>
            <p class="lead">{lead}</p>
            {(seriesCount > drawn.Count ? Parts.Note($"{drawn.Count} of {Parts.Count(seriesCount, "series")} are drawn, those that changed first.") : Html.None)}
            {contents}
            {numbered.Select(series => Html.Of($"""<section id="{series.Anchor}"><h2 class="name">{series.Name}</h2>{series.Body}</section>"""))}
            """));
        try
        {
            // Not WriteAllText, which throws on a name that is not valid Unicode.
            File.WriteAllBytes(path, System.Text.Encoding.UTF8.GetBytes(document.ToString()));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"{path}: the report cannot be written. {error.Message}");
        }
    }
}
