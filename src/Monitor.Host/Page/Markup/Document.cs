using System.Security.Cryptography;
using System.Text;

namespace Monitor.Host.Page.Markup;

/// <summary>The frame of every page and report. Style and script are inline, so a document loads nothing.</summary>
internal static class Document
{
    private static readonly Html Style = Resource("page.css");
    private static readonly Html Script = Html.Join([Resource("page.js"), Resource("actions.js")]);

    private static readonly Html Logo = Html.Trusted(
        """<svg viewBox="0 0 32 32" aria-hidden="true"><path d="M2 16l3-2 3 4 3-4 3 2 3-12 4 24 4-22 3 14 2-4"/></svg>sigmawatch""");

    /// <summary>The content security policy: our own style and script, and nothing else.</summary>
    public static string Policy { get; } =
        $"default-src 'none'; style-src '{Hash(Style)}'; script-src '{Hash(Script)}'; img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'";

    /// <summary>A page of the daemon. Its elements with <c>data-live</c> and an id refresh by themselves.</summary>
    public static Html Live(string title, Html body) => Frame(
        title,
        Html.Of($"""<a class="brand" href="./">{Logo}</a><a href="history">History</a><span id="freshness" role="status"></span><button id="zone" type="button" hidden></button>"""),
        Html.Of($"{body}<script>{Script}</script>"));

    public static Html Report(string title, Html body) => Frame(title, Html.Of($"""<span class="brand">{Logo}</span>"""), body);

    public static Html Resource(string name)
    {
        using var reader = new StreamReader(typeof(Document).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes the text after it has made every line break a line feed.
        return Html.Trusted(reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    private static Html Frame(string title, Html header, Html body) => Html.Of($"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title} · sigmawatch</title>
        <link rel="icon" href="data:,">
        <style>{Style}</style>
        </head>
        <body>
        <header><div>{header}</div></header>
        <main>{body}</main>
        </body>
        </html>
        """);

    private static string Hash(Html inline) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(inline.ToString())));
}
