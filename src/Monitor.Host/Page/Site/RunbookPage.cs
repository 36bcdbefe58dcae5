using System.Text.RegularExpressions;
using Markdig;
using Microsoft.AspNetCore.Http;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Site;

/// <summary>The manual's runbook, to which an alert links unless its monitor has its own.</summary>
internal static partial class RunbookPage
{
    private static readonly Lazy<string> Page = new(Render);

    public static IResult Answer() => Results.Text(Page.Value, "text/html; charset=utf-8");

    private static string Render()
    {
        // The rest of the manual is not served, so a link to it keeps only its text.
        string markdown = LinkToAnotherPage().Replace(Document.Resource("runbook.md").ToString(), "$1");
        var body = Html.Trusted(Markdown.ToHtml(markdown, new MarkdownPipelineBuilder().UsePipeTables().UseAutoIdentifiers().Build()));
        return Document.Report("Runbook", Html.Of($"""<div class="manual">{body}</div>""")).ToString();
    }

    [GeneratedRegex(@"\[([^\]]+)\]\((?!#)[^)]+\)")]
    private static partial Regex LinkToAnotherPage();
}
