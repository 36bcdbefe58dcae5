using Monitor.Host.Configuration;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Reports;

/// <summary>What both reports share: the frame, the limit on their size, and the file.</summary>
internal static class ReportFile
{
    /// <summary>Each series drawn adds up to 100 KB.</summary>
    public const int MostDrawn = 40;

    public static string AnchorOf(int index) => $"series-{index + 1}";

    /// <summary>Of several series the style shows only the one that the address names, in the place of the opening.</summary>
    /// <param name="path">The HTML file to write.</param>
    /// <param name="source">The file that was read.</param>
    /// <param name="circumstances">The settings and the remarks.</param>
    /// <param name="lead">One sentence below the title.</param>
    /// <param name="opening">The first screen, which links to each series by <see cref="AnchorOf"/>.</param>
    /// <param name="drawn">The series.</param>
    public static void Write(string path, string source, Circumstances circumstances, string lead, Html opening, IReadOnlyList<(string Name, Html Body)> drawn)
    {
        Html Neighbour(int index, string text) => index >= 0 && index < drawn.Count ? Html.Of($"""<a href="#{AnchorOf(index)}">{text}</a>""") : Html.None;
        Html Links(int index) => drawn.Count < 2 ? Html.None : Html.Of($"""<nav class="actions"><a href="#">All series</a>{Neighbour(index - 1, "Previous")}{Neighbour(index + 1, "Next")}</nav>""");

        string title = source == "-" ? "standard input" : Path.GetFileName(source);
        var document = Document.Report(title, Html.Of($"""
            <div class="opening">
            <h1>{title}</h1>
            <p class="lead">{lead}</p>
            {opening}
            {circumstances.ToHtml()}
            </div>
            {drawn.Select((series, index) => Html.Of($"""
                <section id="{AnchorOf(index)}" class="{(drawn.Count > 1 ? "one-of-many" : "")}">
                <div class="bar"><h2 class="name">{series.Name}</h2>{Links(index)}</div>{series.Body}</section>
                """))}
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
